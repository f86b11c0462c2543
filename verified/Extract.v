(* Turns the three checks into OCaml, a module for each file, in the current folder. *)
From Coq Require Import ExtrOcamlBasic ExtrOcamlNativeString ExtrOCamlInt63 ExtrOCamlPArray.
Require Cpmp.Check.

(* Coq 8.16 inlines this type without its argument. The mapping is the standard library's own. *)
Extract Constant PArray.array "'a" => "'a Parray.t".
Extraction NoInline PArray.array.

(* Coq's modules of these names must not hide OCaml's, nor differ from them only by case. *)
Extraction Blacklist Bool Int List Option PArray String Uint63.

Separate Extraction Check.check Check.check_through Check.check_timed RuleTable.vocabulary.
