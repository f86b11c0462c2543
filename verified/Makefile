# make            checks every proof, extracts the checks, and builds ./cpmpsat-verified
# make static     builds the same program as build/static/cpmpsat-verified, which needs no library
# make audit      fails if a theorem rests on anything but Coq's primitive integers and arrays
# make coqchk     checks the compiled proofs again, with Coq's independent checker

SOURCES := $(shell grep '^[^-].*\.v$$' _CoqProject)
LOAD_PATH := $(shell grep '^-R ' _CoqProject)
PROOFS := $(SOURCES:.v=.vo)
COQC := coqc -q -noglob $(patsubst .,"$(CURDIR)",$(LOAD_PATH))

# Coq's own integers and arrays. Its library hides their code from the inliner, which makes a call
# of each addition, so they are compiled here from the installed sources.
KERNEL = $(shell ocamlfind query coq-core.kernel)
PRIMITIVES := uint63.mli uint63.ml parray.mli parray.ml
OCAMLOPT := ocamlfind ocamlopt -package unix,coq-core.vm -linkpkg -w -a

.PHONY: all static audit coqchk clean
.DELETE_ON_ERROR:

all: cpmpsat-verified $(PROOFS)

%.vo: %.v
	$(COQC) $<

cpmpsat-verified: Theorem.vo Extract.v $(wildcard ocaml/*) Makefile
	rm -rf build/ocaml && mkdir -p build/ocaml
	cd build/ocaml && $(COQC) -w -extraction -o Extract.vo ../../Extract.v
	cp ocaml/* $(addprefix $(KERNEL)/, $(PRIMITIVES)) build/ocaml
	cd build/ocaml && $(OCAMLOPT) -inline 200 \
	  limits.c $$(ocamlfind ocamldep -sort *.mli *.ml) -o program
	mv build/ocaml/program $@

static: build/static/cpmpsat-verified

# The linker warns of functions that look up users and hosts. The program calls none of them.
build/static/cpmpsat-verified: cpmpsat-verified
	mkdir -p $(@D)
	cd build/ocaml && $(OCAMLOPT) -ccopt '-static -s' \
	  limits.o $$(ocamlfind ocamldep -sort *.ml | sed 's/\.ml/.cmx/g') -o ../../$@

audit: Theorem.vo Shift/ShiftTheorem.vo
	./audit.sh

coqchk: Theorem.vo Shift/ShiftTheorem.vo
	coqchk -silent -o $(LOAD_PATH) Cpmp.Theorem Cpmp.Shift.ShiftTheorem

build/depend: _CoqProject $(SOURCES)
	@mkdir -p build
	@coqdep -f _CoqProject > $@

-include build/depend

clean:
	rm -rf build cpmpsat-verified
	find . \( -name '*.vo' -o -name '*.vo[ks]' -o -name '.*.aux' -o -name '.*.cache' \) -delete
