(* Lemma 1 (supply) of encodings/search.md: the digs still needed are at least the cheapest choice
   of stacks that covers the shortage at one rank. *)
From Coq Require Import List ZArith Lia Permutation.
From Cpmp.Search.Math Require Import Sums Game Supply Schedules NextStack.
Import ListNotations.
Local Open Scope Z_scope.

(* What digging the stacks costs, and what it leaves of the shortage. *)
Definition outcomes (g shortage : Z) (stacks : list open) (cost lack : Z) : Prop :=
  exists choices, Permutation stacks (map source choices) /\ Forall possible choices /\
    cost = total depth choices /\ lack = shortage - total (relief g) choices.

(* Each outcome after the offer is no better than one before it, with or without the stack. *)
Definition offered (price slots : Z) (before after : Z -> Z -> Prop) : Prop :=
  forall cost lack, after cost lack -> exists cost' lack', before cost' lack' /\
  0 <= cost' <= cost /\
    (lack' <= lack \/ 0 < price /\ cost' + price <= cost /\ lack' - slots <= lack).

Lemma outcomes_offered g shortage o stacks price slots :
  (forall d last, dug o d last ->
     let gain := surplus g o - surplus g last in gain <= 0 \/ 0 < price <= d /\ gain <= slots) ->
  offered price slots (outcomes g shortage stacks) (outcomes g shortage (o :: stacks)).
Proof.
  intros gains cost lack (choices & (before & d & last & after & -> & all)%find_choice & digs & ->
     & ->).
  apply Forall_middle in digs as [first digs]. do 2 eexists. split; [now exists (before ++ after)|].
  rewrite !total_middle. pose proof (depths_nonneg _ digs). pose proof (dug_depth _ _ _ first).
  apply gains in first. unfold relief in *. simpl in *. lia.
Qed.

Lemma outcomes_none g shortage cost lack : outcomes g shortage [] cost lack -> lack = shortage.
Proof. intros (none & ->%Permutation_nil%map_eq_nil & _ & _ & ->). simpl. lia. Qed.

Theorem lemma_1_supply g shortage stacks short least :
  shortage <= short g ->
  (forall cost lack, outcomes g shortage stacks cost lack -> 0 <= cost -> lack <= 0 ->
     least <= cost) ->
  digs_at_least stacks short least.
Proof.
  intros lacking cheapest choices all digs enough. eapply cheapest.
  - now exists choices.
  - now apply depths_nonneg.
  - specialize (enough g). lia.
Qed.
