(* A plan is checked by playing it. The statement's `step` copies the list of stacks at each move,
   which is too slow for a long plan on a wide bay, so the stacks are kept in a tree. *)
From Coq Require Import String List Arith PArith FMapPositive Lia.
From Cpmp Require Import Statement Base.Bays Base.Good Base.Ints Base.Verdict.
Import ListNotations.
Import PositiveMap(add, elements, elements_correct, empty, find, gempty, gso, gss).
Local Open Scope nat_scope.

Notation place := Pos.of_succ_nat.

Fixpoint tree_from (first : nat) (b : bay) : PositiveMap.t stack :=
  match b with
  | [] => empty _
  | s :: rest => add (place first) s (tree_from (S first) rest)
  end.

Definition play (height : nat) (stacks : PositiveMap.t stack) (m : move) :=
  let from := place (fst m) in
  let to := place (snd m) in
  match find from stacks, find to stacks with
  | Some (c :: rest), Some target =>
      if (Pos.eqb from to || (height <=? length target))%bool then None
      else Some (add to (c :: target) (add from rest stacks))
  | _, _ => None
  end.

(* `number` is that of the next move, for the message. *)
Fixpoint play_all (height : nat) (stacks : PositiveMap.t stack) (plan : list move) (number : int) :=
  match plan with
  | [] =>
      if forallb (fun entry => sortedb (snd entry)) (elements stacks) then Accepted
      else Rejected "the plan leaves the bay unsorted" []
  | m :: rest =>
      match play height stacks m with
      | Some next => play_all height next rest (number + 1)
      | None => Rejected "move # of the plan is not legal" [number]
      end
  end.

Definition replay (height : nat) (b : bay) (plan : list move) : verdict :=
  play_all height (tree_from 0 b) plan 1.

Definition represents (stacks : PositiveMap.t stack) (b : bay) : Prop :=
  forall i, find (place i) stacks = nth_error b i.

Lemma find_add i j (s : stack) stacks :
  find (place j) (add (place i) s stacks) = if j =? i then Some s else find (place j) stacks.
Proof. destruct (Nat.eqb_spec j i) as [->|]; [apply gss | apply gso; lia]. Qed.

Lemma tree_represents b : represents (tree_from 0 b) b.
Proof.
  enough (forall first i, find (place (first + i)) (tree_from first b) = nth_error b i) as all
    by exact (all 0).
  induction b as [|s b IH]; intros first i; cbn [tree_from]; [rewrite gempty; now destruct i|].
  rewrite find_add. destruct i; [now rewrite Nat.add_0_r, Nat.eqb_refl|].
  destruct (Nat.eqb_spec (first + S i) first); [lia|]. rewrite <- Nat.add_succ_comm. apply IH.
Qed.

Lemma add_represents stacks b i s :
  represents stacks b -> i < length b -> represents (add (place i) s stacks) (replace i s b).
Proof.
  intros alike inside j. rewrite find_add, alike. clear alike. revert i j inside.
  induction b as [|t b IH]; intros i j inside; [inversion inside|].
  destruct i, j; try reflexivity. apply (IH i j). simpl in inside. lia.
Qed.

Lemma play_step height stacks b m next : represents stacks b -> play height stacks m = Some next ->
  exists b', step height b m = Some b' /\ represents next b'.
Proof.
  destruct m as [from to]. unfold play, step. cbn [fst snd]. intros alike. rewrite !alike.
  destruct (nth_error b from) as [[|c rest]|] eqn:source; try discriminate.
  destruct (nth_error b to) as [target|] eqn:aim; try discriminate.
  replace (Pos.eqb _ _) with (from =? to) by lia. destruct orb; [discriminate|]. intros [= <-].
  assert (from < length b /\ to < length b) as [] by (split; apply nth_error_Some; congruence).
  eexists. split; [reflexivity|]. repeat apply add_represents; now rewrite ?replace_length.
Qed.

Theorem replay_sorts height b plan : replay height b plan = Accepted -> sorts height b plan.
Proof.
  unfold replay. generalize (tree_represents b). generalize (tree_from 0 b), 1%uint63. revert b.
  induction plan as [|m rest IH]; cbn [play_all sorts]; intros b stacks number alike.
  - destruct forallb eqn:all; [intros _ | discriminate]. rewrite forallb_forall in all.
    apply Forall_forall. intros s [i found]%In_nth_error. rewrite <- alike in found.
    exact (proj1 (sortedb_Sorted s) (all _ (elements_correct _ _ found))).
  - destruct play eqn:played; [|discriminate].
    apply (play_step _ _ _ _ _ alike) in played as (next & ? & ?). eauto.
Qed.
