(* Compares each clause of formula.cnf with the rule that rules.txt gives for it. *)
From Coq Require Import String List Bool ZArith Lia PArray.
From Cpmp Require Import Base.Verdict Base.Ints Sat.Atoms Sat.Frame Sat.Labels Sat.Meanings
  Sat.Facts Sat.Rule Sat.RuleTable Sat.Lrat.
Import ListNotations.
Local Open Scope uint63_scope.

Record labelled_clause := {
  rules_line : int;
  label : string;
  label_words : list word;
  formula_line : int;
  numbers : numbered_clause;
}.

Definition at_line {A} (line : int) (o : outcome A) (rest : A -> verdict) : verdict :=
  match o with
  | Gives x => rest x
  | Refuses why => Rejected ("rules.txt, line #: " ++ why) [line]
  | GivesUp why => Undecided ("rules.txt, line #: " ++ why) [line]
  end.

Fixpoint number_atoms (table : array literal) (variable : int) (ls : list literal) :=
  match ls with [] => table | l :: ls => number_atoms table.[variable <- l] (variable + 1) ls end.

Definition literal_of (table : array literal) (x : int) : literal :=
  if is_even x then table.[x >> 1] else ! table.[x >> 1].

Lemma literal_of_opposite table x : literal_of table (opposite x) = ! literal_of table x.
Proof.
  unfold literal_of, opposite. rewrite !is_even_bit, lxor_spec.
  replace ((x lxor 1) >> 1) with (x >> 1).
  - change (bit 1 0) with true. now destruct (bit x 0), table.[x >> 1] as [[]].
  - apply to_Z_inj. rewrite !lsr_spec, lxor_spec'. rewrite <- !Z.shiftr_div_pow2 by easy.
    now rewrite Z.shiftr_lxor, Z.lxor_0_r.
Qed.

Section Formula.
  Context {f : frame}.

  (* The clause must be the rule's, less any literals that a fact makes false. *)
  Definition same_but_facts (derived stated : list literal) : bool :=
    forallb (fun l => listed l stated || known false l) derived &&
    forallb (fun l => listed l (! truth :: derived)) stated.

  Definition check_clause (table : array literal) (c : labelled_clause) : verdict :=
    at_line (rules_line c) (apply_rule (label c) (label_words c)) (fun derived =>
      if same_but_facts derived (map (literal_of table) (numbers c)) then Accepted
      else Rejected ("formula.cnf, line #: rule '" ++ label c ++ "' gives another clause")
             [formula_line c]).

  Context {p : short_plan}.

  Theorem check_clause_true table c :
    check_clause table c = Accepted ->
    existsb (fun x => true_of (literal_of table x)) (numbers c) = true.
  Proof.
    unfold check_clause. pose proof (rules_hold (label c) (label_words c)) as holds.
    destruct (apply_rule _ _) as [derived| |]; try discriminate. cbn [at_line].
    destruct (same_but_facts _ _) eqn:same; [intros _ | discriminate].
    apply andb_prop in same as [kept _]. rewrite forallb_forall in kept.
    apply existsb_exists in holds as (l & [stated | fails]%kept%orb_prop & is_true).
    - apply listed_In, in_map_iff in stated as (x & <- & inside). apply existsb_exists. eauto.
    - apply known_value in fails. congruence.
  Qed.
End Formula.
