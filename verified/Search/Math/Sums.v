(* Sums over lists, and counting the ranks that reach a threshold. *)
From Coq Require Import List ZArith Lia Permutation Morphisms.
Import ListNotations.
Local Open Scope Z_scope.

Fixpoint total {A} (f : A -> Z) (items : list A) : Z :=
  match items with [] => 0 | item :: rest => f item + total f rest end.

Lemma total_app {A} (f : A -> Z) first second :
  total f (first ++ second) = total f first + total f second.
Proof. induction first; simpl; lia. Qed.

Lemma total_middle {A} (f : A -> Z) first item second :
  total f (first ++ item :: second) = f item + total f (first ++ second).
Proof. rewrite !total_app. simpl. lia. Qed.

Lemma total_map {A B} (f : B -> Z) (g : A -> B) items :
  total f (map g items) = total (fun item => f (g item)) items.
Proof. induction items; simpl; lia. Qed.

#[global] Instance total_permuted {A} (f : A -> Z) : Proper (@Permutation A ==> eq) (total f).
Proof. induction 1; simpl; lia. Qed.

Lemma total_between {A} (f : A -> Z) low high items :
  Forall (fun item => low <= f item <= high) items ->
  low * Z.of_nat (length items) <= total f items <= high * Z.of_nat (length items).
Proof. induction 1; cbn [total length]; lia. Qed.

Lemma total_nonneg {A} (f : A -> Z) items :
  Forall (fun item => 0 <= f item) items -> 0 <= total f items.
Proof. induction 1; simpl; lia. Qed.

(* A weight that counts only if its rank is g or more. *)
Definition reach (g rank weight : Z) : Z := if g <=? rank then weight else 0.

(* Linear arithmetic, by cases on every `reach`. *)
Ltac by_reach :=
  unfold reach in *;
  repeat match goal with
         | |- context [if ?g <=? ?c then _ else _] => destruct (Z.leb_spec g c)
         | _ : context [if ?g <=? ?c then _ else _] |- _ => destruct (Z.leb_spec g c)
         end;
  lia.

Fixpoint at_least (g : Z) (ranks : list Z) : Z :=
  match ranks with [] => 0 | c :: rest => reach g c 1 + at_least g rest end.

Lemma at_least_app g first second :
  at_least g (first ++ second) = at_least g first + at_least g second.
Proof. induction first; simpl; lia. Qed.

#[global] Instance at_least_permuted g : Proper (@Permutation Z ==> eq) (at_least g).
Proof. induction 1; simpl; lia. Qed.

Lemma at_least_range g ranks : 0 <= at_least g ranks <= Z.of_nat (length ranks).
Proof. induction ranks; cbn [at_least length]; by_reach. Qed.

Lemma at_least_falls g g' ranks : g <= g' -> at_least g' ranks <= at_least g ranks.
Proof. intros. induction ranks; simpl; by_reach. Qed.

Lemma at_least_none g ranks : Forall (fun c => c < g) ranks -> at_least g ranks = 0.
Proof. induction 1; simpl; by_reach. Qed.
