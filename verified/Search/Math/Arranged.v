(* The order of a bay's stacks does not count. *)
From Coq Require Import List ZArith Lia Permutation.
From Cpmp Require Import Statement Base.Bays.
Import ListNotations.

Lemma map_nth_seq {A} (items : list A) default :
  map (fun i => nth i items default) (seq 0 (length items)) = items.
Proof.
  induction items as [|item items IH]; [reflexivity|].
  simpl. rewrite <- seq_shift, map_map. now f_equal.
Qed.

Lemma stacks_in_order (b : bay) : map (stack_at b) (seq 0 (length b)) = b.
Proof. apply map_nth_seq. Qed.

Lemma two_first n i j :
  i < n -> j < n -> i <> j -> exists rest, Permutation (seq 0 n) (i :: j :: rest).
Proof.
  intros I J apart.
  destruct (Add_inv i (seq 0 n)) as [others first]; [apply in_seq; lia|].
  destruct (Add_inv j others) as [rest second].
  - assert (In j (seq 0 n)) as [|]%(Add_in first) by (apply in_seq; lia); easy.
  - exists rest. now rewrite (Permutation_Add second), (Permutation_Add first).
Qed.

Lemma two_apart n i j rest :
  Permutation (seq 0 n) (i :: j :: rest) ->
  i < n /\ j < n /\ i <> j /\ forall k, In k rest -> k <> i /\ k <> j.
Proof.
  intros order. pose proof (seq_NoDup n 0) as distinct.
  rewrite order, !NoDup_cons_iff in distinct.
  assert (In i (seq 0 n) /\ In j (seq 0 n)) as inside by (rewrite order; simpl; auto).
  rewrite !in_seq in inside. simpl in distinct. intuition (subst; auto).
Qed.

Lemma moved_arranged height b from to c next rest :
  moved height b from to c next -> Permutation (seq 0 (length b)) (from :: to :: rest) ->
  Permutation next (stack_at next from :: (c :: stack_at b to) :: map (stack_at b) rest).
Proof.
  intros [_ _ _ _ width _ target others] order.
  rewrite <- (stacks_in_order next) at 1. rewrite width, order. cbn [map]. rewrite target.
  erewrite map_ext_in; [reflexivity|]. intros k inside.
  apply others; now apply (two_apart _ _ _ _ order).
Qed.

Lemma step_permuted height b b' m next :
  Permutation b b' -> step height b m = Some next ->
  exists m' next', step height b' m' = Some next' /\ Permutation next next'.
Proof.
  destruct m as [from to]. intros alike [c move]%step_moved.
  pose proof move as [F T apart room _ source _ _].
  destruct (two_first _ _ _ F T apart) as [rest order].
  rewrite <- (stacks_in_order b), <- (stacks_in_order b'), order in alike.
  apply Permutation_map_inv in alike as ([|from' [|to' rest']] & stacks & order'); try discriminate.
  injection stacks as first second others.
  destruct (two_apart _ _ _ _ order') as (F' & T' & apart' & _).
  assert (exists next', step height b' (from', to') = Some next') as [next' legal].
  { eexists. apply step_Some. exists c, (stack_at next from). rewrite <- first, <- second.
    now repeat split. }
  exists (from', to'), next'. split; [exact legal|]. apply step_moved in legal as [c' move'].
  rewrite (moved_arranged _ _ _ _ _ _ _ move order), (moved_arranged _ _ _ _ _ _ _ move' order').
  rewrite source, (moved_source _ _ _ _ _ _ move') in first. injection first as -> ->.
  now rewrite second, others.
Qed.

Lemma sorts_permuted height plan : forall b b',
  Permutation b b' -> sorts height b plan ->
  exists plan', sorts height b' plan' /\ length plan' = length plan.
Proof.
  induction plan as [|m plan IH]; intros b b' alike.
  - exists []. split; [|reflexivity]. now apply (Permutation_Forall alike).
  - intros (next & legal & rest).
    destruct (step_permuted _ _ _ _ _ alike legal) as (m' & next' & legal' & alike').
    destruct (IH _ _ alike' rest) as (plan' & rest' & long).
    exists (m' :: plan'). simpl. eauto.
Qed.
