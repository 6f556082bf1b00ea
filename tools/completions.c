/* Prints the completions of kgrep or kgrep-view for bash, zsh or fish, from the table of options. `./dev
 * completions` saves them. */
#include "view/question.h"

#include <stdio.h>

#define NOTICE "# Made by `./dev completions` from src/cli/option_table.c. Do not edit.\n"

enum { MOST_SPELLINGS = 3, LONGEST_SPELLING = 40 };

struct spellings {
    char items[MOST_SPELLINGS][LONGEST_SPELLING];
    size_t count;
};

static bool is_for_view;

static const char *program(void)
{
    return is_for_view ? "kgrep-view" : "kgrep";
}

/* None for an obsolete option, or one that the program does not take. */
static struct spellings spellings_of(const struct option_entry *entry)
{
    struct spellings spellings = {0};
    if (is_for_view && !question_takes(entry))
        return spellings;
    if (entry->help && entry->letter)
        snprintf(spellings.items[spellings.count++], LONGEST_SPELLING, "-%c", entry->letter);
    if (entry->help && entry->name)
        snprintf(spellings.items[spellings.count++], LONGEST_SPELLING, "--%s", entry->name);
    if (entry->alias)
        snprintf(spellings.items[spellings.count++], LONGEST_SPELLING, "--%s", entry->alias);
    return spellings;
}

static bool takes_a_file(const struct option_entry *entry)
{
    return entry->argument && strcmp(entry->argument, "FILE") == 0;
}

/* For use between single quotes, with a backslash before each of `special`. */
static void print_quoted(const char *text, const char *special)
{
    for (; *text; text++) {
        if (*text == '\'')
            fputs("'\\''", stdout);
        else
            printf("%s%c", strchr(special, *text) ? "\\" : "", *text);
    }
}

static void print_bash_values(const struct option_entry *entry)
{
    struct spellings spellings = spellings_of(entry);
    if (spellings.count == 0 || (!entry->suggestions && !entry->suggesting_command))
        return;
    /* An optional value can only follow an equals sign. */
    for (size_t i = 0; i < spellings.count; i++) {
        printf("%s%s%s", i ? " | " : "    ", spellings.items[i], spellings.items[i][1] == '-' ? "=" : "");
        if (spellings.items[i][1] == '-' && !entry->argument_is_optional)
            printf(" | %s", spellings.items[i]);
    }
    if (entry->suggestions)
        printf(") choices='%s' ;;\n", entry->suggestions);
    else
        printf(") choices=$(%s) ;;\n", entry->suggesting_command);
}

static void print_bash(void)
{
    const char *function = is_for_view ? "_kgrep_view" : "_kgrep";
    printf("# shellcheck shell=bash\n" NOTICE
           "# Anything that is not an option or an option's value is left to bash, which offers file names.\n"
           "%s() {\n"
           "    local word=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD - 1]} choices\n"
           "    if [[ $word == = ]]; then\n"
           "        word='' option+='='\n"
           "    elif [[ $option == = ]]; then\n"
           "        option=${COMP_WORDS[COMP_CWORD - 2]}=\n"
           "    fi\n"
           "    case $option in\n",
           function);
    for (size_t i = 0; i < option_count; i++)
        print_bash_values(&option_table[i]);
    fputs("    *)\n        [[ $word == -* ]] && choices='", stdout);
    for (size_t i = 0; i < option_count; i++) {
        struct spellings spellings = spellings_of(&option_table[i]);
        for (size_t j = 0; j < spellings.count; j++)
            printf("%s%s", j ? " " : "\n            ", spellings.items[j]);
    }
    printf("'\n"
           "        ;;\n"
           "    esac\n"
           "    mapfile -t COMPREPLY < <(compgen -W \"$choices\" -- \"$word\")\n"
           "}\n"
           "complete -o default -F %s %s\n",
           function, program());
}

static void print_zsh_option(const struct option_entry *entry, const char *spelling)
{
    const char *joint = spelling[1] != '-' ? "+" : entry->argument_is_optional ? "=-" : "=";
    printf("    '%s%s%s[", entry->repeats ? "*" : "", spelling, entry->argument ? joint : "");
    print_quoted(entry->help, "[]:\\");
    putchar(']');
    if (entry->argument)
        printf("%s%s:", entry->argument_is_optional ? "::" : ":", entry->argument);
    if (entry->suggestions)
        printf("(%s)", entry->suggestions);
    else if (entry->suggesting_command)
        printf("{compadd -- $(%s)}", entry->suggesting_command);
    else if (takes_a_file(entry))
        fputs("_files", stdout);
    fputs("' \\\n", stdout);
}

static void print_zsh(void)
{
    printf("#compdef %s\n" NOTICE "\n_arguments -s -S \\\n", program());
    for (size_t i = 0; i < option_count; i++) {
        struct spellings spellings = spellings_of(&option_table[i]);
        for (size_t j = 0; j < spellings.count; j++)
            print_zsh_option(&option_table[i], spellings.items[j]);
    }
    printf("    '*:%sfile:_files'\n", is_for_view ? "" : "pattern or ");
}

static void print_fish_option(const struct option_entry *entry)
{
    struct spellings spellings = spellings_of(entry);
    printf("complete -c %s", program());
    for (size_t i = 0; i < spellings.count; i++) {
        bool is_long = spellings.items[i][1] == '-';
        printf(" -%c %s", is_long ? 'l' : 's', spellings.items[i] + 1 + is_long);
    }
    if (entry->argument)
        fputs(takes_a_file(entry) ? " -r" : entry->argument_is_optional ? " -f" : " -x", stdout);
    if (entry->suggestions)
        printf(" -a '%s'", entry->suggestions);
    else if (entry->suggesting_command)
        printf(" -a '(%s)'", entry->suggesting_command);
    fputs(" -d '", stdout);
    print_quoted(entry->help, "\\");
    fputs("'\n", stdout);
}

static void print_fish(void)
{
    fputs(NOTICE, stdout);
    for (size_t i = 0; i < option_count; i++)
        if (spellings_of(&option_table[i]).count)
            print_fish_option(&option_table[i]);
}

int main(int argc, char **argv)
{
    const char *shell = argc == 3 ? argv[2] : "";
    is_for_view = argc == 3 && strcmp(argv[1], "kgrep-view") == 0;
    if (strcmp(shell, "bash") == 0) {
        print_bash();
    } else if (strcmp(shell, "zsh") == 0) {
        print_zsh();
    } else if (strcmp(shell, "fish") == 0) {
        print_fish();
    } else {
        fputs("usage: print-completions kgrep|kgrep-view bash|zsh|fish\n", stderr);
        return 2;
    }
    return fclose(stdout) != 0;
}
