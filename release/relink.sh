#!/bin/sh
# Compiles the sources beside this script, and links them as cpmpsat-verified in the same folder.
# The arguments go to ocamlopt, such as: -ccopt -L/path/to/my/libraries
# The linker warns of functions that look up users and hosts. The program calls none of them.
set -eu
cd "$(dirname "$0")"
ocamlfind ocamlopt -package unix,coq-core.vm -linkpkg -w -a -inline 200 -ccopt '-static -s' "$@" \
  limits.c $(ocamlfind ocamldep -sort *.mli *.ml) -o cpmpsat-verified
