#include "walk/types.h"

/* A line for each type, in order of name. It is one string, since a table of pointers would have to be
 * relocated at every start. */
static const char types[] =
    "ada: *.adb, *.ads\n"
    "asciidoc: *.adoc, *.asc, *.asciidoc\n"
    "asm: *.S, *.asm, *.s\n"
    "awk: *.awk\n"
    "bazel: *.BUILD, *.bazel, *.bzl, BUILD, WORKSPACE\n"
    "c: *.[chH], *.[chH].in\n"
    "clojure: *.clj, *.cljc, *.cljs, *.edn\n"
    "cmake: *.cmake, CMakeLists.txt\n"
    "config: *.cfg, *.conf, *.config, *.ini\n"
    "cpp: *.[ChH], *.[ChH].in, *.[ch]pp, *.[ch]pp.in, *.[ch]xx, *.[ch]xx.in, *.cc, *.cc.in, *.hh, *.hh.in, "
    "*.inl\n"
    "cs: *.cs\n"
    "csharp: *.cs\n"
    "css: *.css, *.scss\n"
    "csv: *.csv\n"
    "cuda: *.cu, *.cuh\n"
    "dart: *.dart\n"
    "diff: *.diff, *.patch\n"
    "docker: *Dockerfile*\n"
    "elisp: *.el\n"
    "elixir: *.eex, *.ex, *.exs, *.heex\n"
    "erlang: *.erl, *.hrl\n"
    "fish: *.fish\n"
    "fortran: *.F, *.F90, *.f, *.f77, *.f90, *.f95\n"
    "go: *.go\n"
    "gradle: *.gradle, *.gradle.kts\n"
    "graphql: *.graphql, *.graphqls\n"
    "groovy: *.gradle, *.groovy\n"
    "h: *.h, *.hh, *.hpp\n"
    "haskell: *.hs, *.hsc, *.lhs\n"
    "html: *.ejs, *.htm, *.html\n"
    "java: *.java, *.jsp, *.jspx, *.properties\n"
    "js: *.cjs, *.js, *.jsx, *.mjs, *.vue\n"
    "json: *.json\n"
    "jsonl: *.jsonl, *.ndjson\n"
    "julia: *.jl\n"
    "kotlin: *.kt, *.kts\n"
    "lisp: *.el, *.lisp, *.lsp, *.scm\n"
    "log: *.log, *.log-[0-9]*, *.log.Z, *.log.[0-9]*, *.log.bz2, *.log.gz, *.log.lz4, *.log.xz, *.log.zst, "
    "*_log, "
    "*_log[.-][0-9]*, *_log.gz, maillog, maillog[.-][0-9]*, messages, messages[.-][0-9]*, secure, "
    "secure[.-][0-9]*, "
    "syslog, syslog[.-][0-9]*\n"
    "lua: *.lua\n"
    "m4: *.ac, *.m4\n"
    "make: *.mak, *.mk, GNUmakefile, [Mm]akefile, [Mm]akefile.am, [Mm]akefile.in\n"
    "man: *.[1-9], *.[1-9][a-z]\n"
    "markdown: *.markdown, *.md, *.mdown, *.mdx, *.mkd\n"
    "md: *.markdown, *.md, *.mdown, *.mdx, *.mkd\n"
    "meson: meson.build, meson.options, meson_options.txt\n"
    "nix: *.nix\n"
    "objc: *.h, *.m\n"
    "ocaml: *.ml, *.mli, *.mll, *.mly\n"
    "perl: *.PL, *.perl, *.pl, *.pm, *.t\n"
    "php: *.php, *.phtml\n"
    "protobuf: *.proto\n"
    "ps: *.ps1, *.psd1, *.psm1\n"
    "py: *.py, *.pyi\n"
    "python: *.py, *.pyi\n"
    "r: *.R, *.Rmd, *.r\n"
    "rst: *.rst\n"
    "ruby: *.gemspec, *.rake, *.rb, Gemfile, Rakefile\n"
    "rust: *.rs\n"
    "sass: *.sass, *.scss\n"
    "scala: *.sbt, *.scala\n"
    "sh: *.bash, *.csh, *.ksh, *.sh, *.tcsh, *.zsh, .bash_profile, .bashrc, .profile, .zshrc\n"
    "sql: *.psql, *.sql\n"
    "svelte: *.svelte\n"
    "svg: *.svg\n"
    "swift: *.swift\n"
    "systemd: *.mount, *.path, *.service, *.slice, *.socket, *.target, *.timer\n"
    "tcl: *.tcl\n"
    "tex: *.bib, *.cls, *.ltx, *.sty, *.tex\n"
    "tf: *.tf, *.tf.json, *.tfvars\n"
    "toml: *.toml, Cargo.lock\n"
    "ts: *.cts, *.mts, *.ts, *.tsx\n"
    "txt: *.txt\n"
    "typescript: *.cts, *.mts, *.ts, *.tsx\n"
    "vim: *.vim, .vimrc\n"
    "vue: *.vue\n"
    "xml: *.dtd, *.xml, *.xsd, *.xsl, *.xslt\n"
    "yaml: *.yaml, *.yml\n"
    "zig: *.zig\n"
    "zsh: *.zsh, .zprofile, .zshenv, .zshrc\n";

bool file_type_add(struct path_rules *rules, const char *name, bool negated)
{
    bool is_known = false;
    byte_vec rule = {0};
    for (const char *line = types; *line; line = strchr(line, '\n') + 1) {
        const char *glob = strchr(line, ':');
        if (strcmp(name, "all") != 0 &&
            !slice_equals(slice_of(name), (struct slice){(const uint8_t *)line, (size_t)(glob - line)}))
            continue;
        for (size_t length; *glob != '\n'; glob += length) {
            glob += strlen(", ");
            length = strcspn(glob, ",\n");
            rule.count = 0;
            bytes_printf(&rule, "%s%.*s", negated ? "!" : "", (int)length, glob);
            path_rules_add_line(rules, bytes_slice(&rule));
        }
        is_known = true;
    }
    vec_free(&rule);
    return is_known;
}

void file_types_append(byte_vec *out)
{
    bytes_append_string(out, types);
}
