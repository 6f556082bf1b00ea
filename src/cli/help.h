/* The text of --help, after its first line. */
#pragma once

extern const char help_text[];
