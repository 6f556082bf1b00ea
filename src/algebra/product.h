/* Complement, intersection, union and difference of complete DFAs over the same symbols. */
#pragma once

#include "base/error.h"
#include "dfa/dfa.h"

enum product_operation { PRODUCT_AND, PRODUCT_OR, PRODUCT_MINUS };

void dfa_complement(struct dfa *dfa);

/* The reachable part of the product. False past `max_states`. */
bool dfa_product(const struct dfa *left, enum product_operation operation, const struct dfa *right,
                 size_t max_states, struct dfa *product, struct error *error);
