#!/usr/bin/env bash
# Fails unless the three theorems of Theorem.v are proved from Coq's primitive integers and arrays
# alone, and their checks are extracted by the standard library's mappings alone.
# The theorem on shifts, which is not extracted, may assume no more than they do.
# `make audit` builds what it needs.
set -euo pipefail
cd "$(dirname "$0")"

refuse() {
  [ -z "$2" ] || { printf '%s\n%s\n' "$1" "$2" >&2; exit 1; }
}

# These words are refused even in comments, which keeps the search plain.
escapes='Admitted|admit|give_up|Axioms?|Parameters?|Conjectures?|Declare +ML'
escapes+='|Load|bypass_check|Checking|UIP'
refuse "A proof is left out, or a check of the kernel is turned off:" \
  "$(grep -rnwE --include='*.v' "$escapes" . || true)"

refuse "Extraction is directed outside Extract.v:" \
  "$(grep -rnE --include='*.v' '\<Extr(act\>|action\>|O[Cc]aml)' . |
    grep -v '^./Extract.v:' || true)"

refuse "Extract.v holds more than the standard mappings and the fix for arrays:" \
  "$(grep -vE '^(\(\*[^*]*\*\))?$' Extract.v | grep -vxF -f <(cat <<'END'
From Coq Require Import ExtrOcamlBasic ExtrOcamlNativeString ExtrOCamlInt63 ExtrOCamlPArray.
Require Cpmp.Check.
Extract Constant PArray.array "'a" => "'a Parray.t".
Extraction NoInline PArray.array.
Extraction Blacklist Bool Int List Option PArray String Uint63.
END
  ) | grep -vxE 'Separate Extraction( [A-Za-z_]+\.[A-Za-z_]+)+\.' || true)"

# Nothing is imported here, so each assumption is printed with the name of its file.
mkdir -p build
cat > build/Assumptions.v <<'END'
Require Cpmp.Theorem Cpmp.Shift.ShiftTheorem.
Definition theorem : Cpmp.Statement.sound Cpmp.Check.check := Cpmp.Theorem.check_sound.
Definition theorem_through : Cpmp.Cleared.sound_through Cpmp.Check.check_through :=
  Cpmp.Theorem.check_through_sound.
Definition theorem_timed : Cpmp.TimedStatement.sound_timed Cpmp.Check.check_timed :=
  Cpmp.Theorem.check_timed_sound.
Set Printing Width 100000.
Print Assumptions theorem.
Print Assumptions theorem_through.
Print Assumptions theorem_timed.
Print Assumptions Cpmp.Shift.ShiftTheorem.bound_sound.
END
trap 'rm -f build/Assumptions.*' EXIT
read -ra load_path < <(grep '^-R ' _CoqProject)
assumptions=$(coqc -q -noglob "${load_path[@]}" build/Assumptions.v)
allowed='^(Axioms:$|Closed under|(PrimInt63|Uint63|Sint63|PArray)\.[A-Za-z0-9_]+( :|$)| )'
refuse "A theorem assumes more than Coq's primitive integers and arrays:" \
  "$(grep -vE "$allowed" <<<"$assumptions" || true)"
for theorem in "sound check" "sound_through check_through" "sound_timed check_timed" \
  "The bound on a shift"; do
  echo "$theorem is proved from Coq's primitive integers and arrays alone."
done
