(* The `sat` kind of proof: clauses that every plan within the horizon makes true, and their
   refutation ("Why a SAT proof proves the bound" in encodings/README.md). *)
From Coq Require Import String List Bool ZArith Lia PArray.
From Cpmp Require Import Statement Base.Bays Base.Verdict Base.Ints Sat.Atoms Sat.Frame Sat.Labels
  Sat.Meanings Sat.Rule Sat.RuleTable Sat.Lrat Sat.Formula.
Import ListNotations.

(* Each counter and atom comes with its line in rules.txt. *)
Record sat_proof := {
  counter_lines : list (int * list word);
  atom_lines : list (int * word);
  clause_lines : list labelled_clause;
  refutation : unit -> steps;
}.

Fixpoint read_lines {A B} (read : A -> outcome B) (lines : list (int * A)) (done : list B)
  (rest : list B -> verdict) : verdict :=
  match lines with
  | [] => rest (rev' done)
  | (line, x) :: lines => at_line line (read x) (fun y => read_lines read lines (y :: done) rest)
  end.

Lemma read_lines_accepted {A B} (read : A -> outcome B) lines rest : forall done,
  read_lines read lines done rest = Accepted -> exists all, rest all = Accepted.
Proof.
  induction lines as [|[line x] lines IH]; cbn [read_lines]; intros done; [eauto|].
  destruct (read x); [apply IH | discriminate..].
Qed.

Definition read_counter {f : frame} (words : list word) : outcome (list literal) :=
  then_ (read_all read_literal words) (fun ls =>
    require forallb plain ls else "a counter may not count counters"; Gives ls).

Definition check_formula {f : frame} (atoms : list literal) (clauses : list labelled_clause)
  (refutation : unit -> steps) : verdict :=
  let variables := fold_left (fun n _ => n + 1)%uint63 atoms 0%uint63 in
  if (max_length <? 2 * variables + 2)%uint63
  then Undecided "the formula has # variables, which is too many" [variables]
  else
    let table := number_atoms (make (variables + 1)%uint63 truth) 1 atoms in
    each (check_clause table) clauses ;; check_lrat variables (map numbers clauses) refutation.

(* Give each variable the value that its atom has for the plan. Then every clause is true. *)
Lemma check_formula_sound {f : frame} (p : short_plan) atoms clauses refutation :
  check_formula atoms clauses refutation <> Accepted.
Proof.
  unfold check_formula. destruct (max_length <? _)%uint63; [discriminate|].
  generalize (number_atoms (make (fold_left (fun n _ => n + 1) atoms 0 + 1)%uint63 truth) 1 atoms).
  intros table [derived refuted]%both_accepted. rewrite each_accepted in derived. revert refuted.
  apply (check_lrat_sound (fun x => true_of (literal_of table x))).
  - intros x. now rewrite literal_of_opposite, negate_means.
  - intros ? (c & <- & inside)%in_map_iff. auto using check_clause_true.
Qed.

Definition check_sat (height : nat) (b : bay) (horizon : nat) (proof : sat_proof) : verdict :=
  match Sumbool.sumbool_of_bool (fitsb height b) with
  | right _ => Rejected "a stack is above the height" []
  | left fit =>
      let frame_with counters :=
        make_frame height b horizon counters (proj1 (fitsb_fits _ _) fit) in
      let (counter_lines, atom_lines, clauses, refutation) := proof in
      (* Reading a literal takes only the numbers of containers, stacks and counters. *)
      let outline := frame_with (map (fun _ => []) counter_lines) in
      read_lines (@read_counter outline) counter_lines [] (fun counters =>
      read_lines (@read_literal outline) atom_lines [] (fun atoms =>
      @check_formula (frame_with counters) atoms clauses refutation))
  end.

Theorem check_sat_sound height b horizon proof :
  check_sat height b horizon proof = Accepted -> refuted height b horizon.
Proof.
  unfold check_sat. destruct (Sumbool.sumbool_of_bool _) as [fit|]; [|discriminate]. destruct proof.
  intros [counters [atoms accepted]%read_lines_accepted]%read_lines_accepted plan sorts_it.
  apply Nat.nle_gt. intros short. revert accepted. apply check_formula_sound. now exists plan.
Qed.
