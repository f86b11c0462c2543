(* Plain facts on bays and moves, so that no other file need unfold `step` or `replace`. *)
From Coq Require Import List ZArith Lia Permutation.
From Cpmp Require Import Statement.
Import ListNotations.

(* Stack i; empty where there is none. *)
Definition stack_at (b : bay) (i : nat) : stack := nth i b [].

(* No stack is above the height. *)
Definition fits (height : nat) (b : bay) : Prop := Forall (fun s => length s <= height) b.

Definition fitsb (height : nat) (b : bay) : bool := forallb (fun s => length s <=? height) b.

Lemma fitsb_fits height b : fitsb height b = true <-> fits height b.
Proof.
  unfold fitsb, fits. rewrite forallb_forall, Forall_forall.
  now setoid_rewrite Nat.leb_le.
Qed.

(* What each kind of proof shows: no plan has `horizon` moves or fewer. *)
Definition refuted (height : nat) (b : bay) (horizon : nat) : Prop :=
  forall plan, sorts height b plan -> horizon < length plan.

Lemma Forall_stacks (P : stack -> Prop) (b : bay) :
  P [] -> Forall P b <-> forall i, P (stack_at b i).
Proof.
  intros empty. unfold stack_at. rewrite Forall_forall. split.
  - intros all i. destruct (nth_in_or_default i b []) as [inside | ->]; auto.
  - intros all s inside. destruct (In_nth _ _ [] inside) as (i & _ & <-). apply all.
Qed.

Lemma fits_at height b : fits height b <-> forall i, length (stack_at b i) <= height.
Proof. apply Forall_stacks. simpl. lia. Qed.

Lemma sorted_at b : sorted b <-> forall i, Sorted.Sorted Z.le (stack_at b i).
Proof. apply Forall_stacks. constructor. Qed.

Lemma replace_cons i s t b : replace (S i) s (t :: b) = t :: replace i s b.
Proof. reflexivity. Qed.

Lemma replace_length i s b : i < length b -> length (replace i s b) = length b.
Proof.
  intros. unfold replace. rewrite app_length, firstn_length. cbn [length].
  rewrite skipn_length. lia.
Qed.

Lemma replace_at i s b j :
  i < length b -> stack_at (replace i s b) j = if j =? i then s else stack_at b j.
Proof.
  revert i j. induction b as [|t b IH]; intros i j inside; [inversion inside|].
  destruct i, j; try reflexivity. apply (IH i j). simpl in inside. lia.
Qed.

Lemma replace_concat i s b :
  i < length b -> Permutation (stack_at b i ++ concat (replace i s b)) (s ++ concat b).
Proof.
  revert i. induction b as [|t b IH]; intros i inside; [inversion inside|]. destruct i.
  - apply Permutation_app_swap_app.
  - rewrite replace_cons. unfold stack_at in *. simpl in *.
    rewrite Permutation_app_swap_app, IH by lia. apply Permutation_app_swap_app.
Qed.

Lemma replace_sum (f : stack -> nat) i s b :
  i < length b -> f (stack_at b i) + list_sum (map f (replace i s b)) = f s + list_sum (map f b).
Proof.
  revert i. induction b as [|t b IH]; intros i inside; [inversion inside|]. destruct i.
  - unfold stack_at. simpl. lia.
  - rewrite replace_cons. unfold stack_at in *. simpl in *. specialize (IH i). lia.
Qed.

(* A legal move of container c, stack by stack. *)
Record moved (height : nat) (b : bay) (from to : nat) (c : Z) (next : bay) : Prop := {
  moved_from : from < length b;
  moved_to : to < length b;
  moved_apart : from <> to;
  moved_room : length (stack_at b to) < height;
  moved_length : length next = length b;
  moved_source : stack_at b from = c :: stack_at next from;
  moved_target : stack_at next to = c :: stack_at b to;
  moved_others : forall i, i <> from -> i <> to -> stack_at next i = stack_at b i;
}.

Lemma step_Some height b from to next :
  step height b (from, to) = Some next <->
  exists c rest, from < length b /\ to < length b /\ from <> to /\
    stack_at b from = c :: rest /\ length (stack_at b to) < height /\
    next = replace to (c :: stack_at b to) (replace from rest b).
Proof.
  unfold step, stack_at. split.
  - destruct (nth_error b from) as [[|c rest]|] eqn:source; try discriminate.
    destruct (nth_error b to) as [target|] eqn:aim; try discriminate.
    destruct (Nat.eqb_spec from to), (Nat.leb_spec height (length target)); try discriminate.
    intros [= <-]. exists c, rest.
    rewrite (nth_error_nth _ _ _ source), (nth_error_nth _ _ _ aim).
    repeat split; auto; apply nth_error_Some; congruence.
  - intros (c & rest & f & t & apart & source & room & ->).
    rewrite (nth_error_nth' b [] f), (nth_error_nth' b [] t), source.
    apply Nat.eqb_neq in apart. apply Nat.leb_gt in room. now rewrite apart, room.
Qed.

Lemma step_moved height b from to next :
  step height b (from, to) = Some next -> exists c, moved height b from to c next.
Proof.
  intros (c & rest & f & t & apart & source & room & ->)%step_Some. exists c.
  assert (to < length (replace from rest b)) by now rewrite replace_length.
  split; auto; intros; rewrite ?replace_length, ?replace_at, ?Nat.eqb_refl by assumption; auto.
  - now destruct (Nat.eqb_spec from to).
  - now destruct (Nat.eqb_spec i to), (Nat.eqb_spec i from).
Qed.

Lemma step_length height b m next : step height b m = Some next -> length next = length b.
Proof. destruct m. intros [c []]%step_moved. assumption. Qed.

Lemma step_fits height b m next : step height b m = Some next -> fits height b -> fits height next.
Proof.
  destruct m as [from to]. intros [c [_ _ _ room _ source target others]]%step_moved.
  rewrite !fits_at. intros all i. specialize (all i).
  destruct (Nat.eq_dec i from) as [->|]; [rewrite source in all; simpl in all; lia|].
  destruct (Nat.eq_dec i to) as [->|]; [rewrite target; exact room|]. now rewrite others.
Qed.

(* How a move changes a sum over the stacks. *)
Lemma step_sum (f : stack -> nat) height b from to next :
  step height b (from, to) = Some next ->
  list_sum (map f next) + f (stack_at b from) + f (stack_at b to) =
  list_sum (map f b) + f (stack_at next from) + f (stack_at next to).
Proof.
  intros (c & rest & F & T & apart & source & room & ->)%step_Some.
  assert (T' : to < length (replace from rest b)) by now rewrite replace_length.
  pose proof (replace_sum f from rest b F) as first.
  pose proof (replace_sum f to (c :: stack_at b to) _ T') as second.
  rewrite replace_at in second by assumption. rewrite !replace_at, !Nat.eqb_refl by assumption.
  destruct (Nat.eqb_spec to from), (Nat.eqb_spec from to); lia.
Qed.

Lemma step_containers height b m next :
  step height b m = Some next -> Permutation (concat next) (concat b).
Proof.
  destruct m as [from to]. intros (c & rest & F & T & apart & source & room & ->)%step_Some.
  assert (T' : to < length (replace from rest b)) by now rewrite replace_length.
  pose proof (replace_concat from rest b F) as first.
  pose proof (replace_concat to (c :: stack_at b to) _ T') as second.
  rewrite replace_at in second by assumption. destruct (Nat.eqb_spec to from); [lia|].
  rewrite source in first. simpl in first, second. rewrite Permutation_middle in first, second.
  apply Permutation_app_inv_l in first, second. now rewrite second.
Qed.

(* What every move preserves holds of the sorted bay that a plan ends in. *)
Lemma sorts_invariant height (P : bay -> Prop) :
  (forall b m next, P b -> step height b m = Some next -> P next) ->
  forall plan b, sorts height b plan -> P b -> exists final, P final /\ sorted final.
Proof.
  intros kept. induction plan as [|m plan IH]; simpl; intros b; [eauto|].
  intros (next & legal & rest) now. eauto.
Qed.

(* Renaming the priorities changes nothing about which moves are legal. *)
Lemma stack_at_map (f : Z -> Z) b i : stack_at (map (map f) b) i = map f (stack_at b i).
Proof. exact (map_nth (map f) b [] i). Qed.

Lemma step_map (f : Z -> Z) height b m :
  step height (map (map f) b) m = option_map (map (map f)) (step height b m).
Proof.
  assert (replaced : forall i s b, replace i (map f s) (map (map f) b) = map (map f)
      (replace i s b)).
  { intros. unfold replace. now rewrite map_app, firstn_map, skipn_map. }
  destruct m as [from to]. unfold step, bay, stack in *. rewrite !nth_error_map.
  destruct (nth_error b from) as [[|c rest]|], (nth_error b to) as [target|]; try reflexivity.
  cbn [option_map map]. rewrite map_length. destruct orb; [reflexivity|].
  cbn [option_map]. now rewrite <- !replaced.
Qed.
