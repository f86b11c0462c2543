(* The spelling of atoms and literals. Meanings.v says what they mean (encodings/atoms.md). *)
From Coq Require Import List Bool ZArith Lia ZifyBool Orders Mergesort Permutation.
From Cpmp Require Import Sat.Counts.
Import ListNotations.
Local Open Scope Z_scope.

Inductive predicate :=
  | Truth | Within | AtLeast | Moved | Again | Dest | Together | Before | Used | Who
  | Source | Target | HasLeft | Turn | At | Newer | PutOnSource | InSource | Filled.

(* The arguments that a predicate does not take are 0. *)
Inductive literal := Literal (positive : bool) (name : predicate) (x y z w : Z).

Definition negate (l : literal) : literal :=
  let (positive, name, x, y, z, w) := l in Literal (negb positive) name x y z w.

Notation "! l" := (negate l) (at level 35, right associativity).

Definition truth := Literal true Truth 0 0 0 0.
Definition within k := Literal true Within k 0 0 0.
Definition at_least counter n := Literal true AtLeast counter n 0 0.
Definition moved c := Literal true Moved c 0 0 0.
Definition again c := Literal true Again c 0 0 0.
Definition dest c s := Literal true Dest c s 0 0.
Definition used j := Literal true Used j 0 0 0.
Definition who j c := Literal true Who j c 0 0.
Definition source j s := Literal true Source j s 0 0.
Definition target j s := Literal true Target j s 0 0.
Definition has_left j c := Literal true HasLeft j c 0 0.
Definition turn j c := Literal true Turn j c 0 0.
Definition at_stop j c s := Literal true At j c s 0.
Definition put_on_source j c := Literal true PutOnSource j c 0 0.
Definition in_source j c := Literal true InSource j c 0 0.
Definition filled c s t n := Literal true Filled c s t n.

(* One spelling for statements that are the same, or each other's negation. *)
Definition together c d :=
  if d <? c then Literal true Together d c 0 0 else Literal true Together c d 0 0.
Definition before c d :=
  if d <? c then Literal false Before d c 0 0 else Literal true Before c d 0 0.
Definition newer j c d :=
  if j =? 1 then before d c
  else if d <? c then Literal false Newer j d c 0 else Literal true Newer j c d 0.

(* A counter may not count counters. *)
Definition plain (l : literal) : bool :=
  match l with Literal _ AtLeast _ _ _ _ => false | _ => true end.

(** Comparing literals *)

Definition predicate_number (name : predicate) : Z :=
  match name with
  | Truth => 0 | Within => 1 | AtLeast => 2 | Moved => 3 | Again => 4 | Dest => 5
  | Together => 6 | Before => 7 | Used => 8 | Who => 9 | Source => 10 | Target => 11
  | HasLeft => 12 | Turn => 13 | At => 14 | Newer => 15 | PutOnSource => 16 | InSource => 17
  | Filled => 18
  end.

Definition same_literal (l m : literal) : bool :=
  let (p, name, x, y, z, w) := l in
  let (p', name', x', y', z', w') := m in
  (x =? x') && (y =? y') && (z =? z') && (w =? w') && Bool.eqb p p'
  && (predicate_number name =? predicate_number name').

Lemma same_literal_eq l m : same_literal l m = true -> l = m.
Proof.
  destruct l as [p name], m as [p' name']. unfold same_literal.
  rewrite !andb_true_iff, !Z.eqb_eq, eqb_true_iff. intros [[[[[-> ->] ->] ->] ->] same].
  destruct name, name'; (reflexivity || discriminate same).
Qed.

Definition listed (l : literal) (ls : list literal) : bool := existsb (same_literal l) ls.

Lemma listed_In l ls : listed l ls = true -> In l ls.
Proof. now intros (m & inside & ->%same_literal_eq)%existsb_exists. Qed.

Local Notation "x <=> y 'then' rest" :=
  (match x ?= y with Lt => true | Eq => rest | Gt => false end)
  (at level 70, y at next level, rest at level 200).

Module LiteralOrder <: TotalLeBool.
  Definition t := literal.

  Definition leb (l m : literal) : bool :=
    let (p, name, x, y, z, w) := l in
    let (p', name', x', y', z', w') := m in
    x <=> x' then y <=> y' then z <=> z' then w <=> w' then Z.b2z p <=> Z.b2z p' then
    predicate_number name <=> predicate_number name' then true.

  Lemma leb_total l m : leb l m = true \/ leb m l = true.
  Proof.
    destruct l, m. unfold leb.
    repeat match goal with |- match ?x ?= ?y with _ => _ end = true \/ _ =>
      rewrite (Z.compare_antisym x y); destruct (x ?= y); cbn [CompOpp]; auto
    end.
  Qed.
End LiteralOrder.

Module LiteralSort := Sort LiteralOrder.

(* What is left of `whole` without `part`, which must be a subsequence of it. If both are sorted,
   that is the difference of two multisets. *)
Fixpoint without (whole part : list literal) : option (list literal) :=
  match part, whole with
  | [], _ => Some whole
  | _, [] => None
  | l :: part', m :: whole' =>
      if same_literal l m then without whole' part'
      else match without whole' part with Some rest => Some (m :: rest) | None => None end
  end.

Lemma without_permutation whole : forall part rest,
  without whole part = Some rest -> Permutation whole (part ++ rest).
Proof.
  induction whole as [|m whole IH]; intros [|l part] rest; cbn [without];
    try discriminate; try now intros [= <-].
  destruct (same_literal l m) eqn:same.
  - apply same_literal_eq in same as ->. intros ->%IH. reflexivity.
  - destruct (without whole (l :: part)) eqn:smaller; [|discriminate]. intros [= <-].
    now apply Permutation_cons_app, IH.
Qed.

(* The same difference, of sorted lists, where `part` may have literals that `whole` lacks. *)
Fixpoint beyond (whole : list literal) : list literal -> list literal :=
  fix skip part :=
    match whole, part with
    | [], _ | _, [] => whole
    | m :: whole', l :: part' =>
        if same_literal l m then beyond whole' part'
        else if LiteralOrder.leb l m then skip part'
        else m :: beyond whole' part
    end.

Lemma beyond_count test whole : forall part,
  count test whole <= count test (beyond whole part) + count test part.
Proof.
  induction whole as [|m whole IH]; induction part as [|l part skipped];
    try (pose proof (count_nonneg test (l :: part))); try (cbn in *; lia).
  change (beyond (m :: whole) (l :: part)) with
    (if same_literal l m then beyond whole part
     else if LiteralOrder.leb l m then beyond (m :: whole) part else m :: beyond whole (l :: part)).
  pose proof (IH part) as matched. specialize (IH (l :: part)).
  destruct (same_literal l m) eqn:same; [apply same_literal_eq in same as ->|
    destruct (LiteralOrder.leb l m)]; rewrite !count_cons in *; lia.
Qed.
