# `make` checks every proof. `make Base/Bays.vo` checks one file and what it needs.

SOURCES := $(sort $(wildcard *.v */*.v */*/*.v))
PROOFS := $(SOURCES:.v=.vo)

.PHONY: all clean
.DELETE_ON_ERROR:

all: $(PROOFS)

%.vo: %.v
	coqc -q -noglob -R . Cpmp $<

build/depend: $(SOURCES)
	@mkdir -p build
	@coqdep -R . Cpmp $(SOURCES) > $@

-include build/depend

clean:
	rm -rf build
	find . \( -name '*.vo' -o -name '*.vo[ks]' -o -name '.*.aux' -o -name '.*.cache' \) -delete
