(* A valid plan, played on numbered containers: the piles at each time, and who moves.
   Time t is just before the move with index t, counted from 0. *)
From Coq Require Import List Bool ZArith Lia ZifyBool Sorted.
From Cpmp Require Import Statement Base.Bays Sat.Counts Sat.Frame.
Import ListNotations.
Local Open Scope Z_scope.

(* The plan that a proof shows not to exist. *)
Class short_plan {f : frame} := {
  plan : list move;
  plan_sorts : sorts height start plan;
  plan_short : (length plan <= horizon)%nat;
}.

Section Labels.
  Context {f : frame} {p : short_plan}.

  Definition the_end : nat := length plan.
  Definition move_at (t : nat) : move := nth t plan (O, O).
  Definition taken_from (t : nat) : Z := Z.of_nat (fst (move_at t)) + 1.
  Definition put_on (t : nat) : Z := Z.of_nat (snd (move_at t)) + 1.

  Fixpoint bay_at (t : nat) : bay :=
    match t with
    | O => start
    | S t => match step height (bay_at t) (move_at t) with Some b => b | None => [] end
    end.

  (* The containers in stack s, from the top down. *)
  Fixpoint pile (t : nat) (s : Z) : list Z :=
    match t with
    | O => rev (column s)
    | S t =>
        if s =? taken_from t then tl (pile t s)
        else if s =? put_on t then hd 0 (pile t (taken_from t)) :: pile t s
        else pile t s
    end.

  Definition mover (t : nat) : Z := hd 0 (pile t (taken_from t)).

  Lemma skipn_plan t : (t < the_end)%nat -> skipn t plan = move_at t :: skipn (S t) plan.
  Proof.
    unfold the_end, move_at. generalize plan. intros moves. revert t.
    induction moves as [|m moves IH]; intros [|t] inside; try easy.
    apply IH. simpl in inside. lia.
  Qed.

  Lemma rest_sorts t : (t <= the_end)%nat -> sorts height (bay_at t) (skipn t plan).
  Proof.
    induction t as [|t IH]; intros inside; [exact plan_sorts|]. rewrite skipn_plan in IH by lia.
    destruct IH as (next & legal & rest); [lia|]. cbn [bay_at]. now rewrite legal.
  Qed.

  Lemma step_at t : (t < the_end)%nat -> step height (bay_at t) (move_at t) = Some (bay_at (S t)).
  Proof.
    intros inside. pose proof (rest_sorts t) as rest. rewrite skipn_plan in rest by lia.
    destruct rest as (next & legal & _); [lia|]. cbn [bay_at]. now rewrite legal.
  Qed.

  Lemma bay_at_shape t :
    (t <= the_end)%nat -> fits height (bay_at t) /\ Z.of_nat (length (bay_at t)) = width.
  Proof.
    induction t as [|t IH]; intros inside; [split; [apply start_fits | now rewrite width_is]|].
    destruct IH; [lia|]. pose proof (step_at t inside) as legal.
    rewrite (step_length _ _ _ _ legal). eauto using step_fits.
  Qed.

  Lemma bay_at_piles t :
    (t <= the_end)%nat -> forall i, stack_at (bay_at t) i = map priority (pile t (Z.of_nat i + 1)).
  Proof.
    induction t as [|t IH]; intros inside i; [apply start_is|]. specialize (IH ltac:(lia)).
    pose proof (step_at t inside) as legal. cbn [pile]. unfold taken_from, put_on.
    destruct (move_at t) as [from to]. cbn [fst snd].
    apply step_moved in legal as [c [_ _ apart _ _ source target others]]. rewrite IH in source.
    destruct (pile t (Z.of_nat from + 1)) as [|top below] eqn:taken; [discriminate|].
    cbn [map] in source. remember (bay_at (S t)) as next. injection source as <- source.
    destruct (Z.eqb_spec (Z.of_nat i + 1) (Z.of_nat from + 1)).
    { replace i with from by lia. now rewrite taken. }
    destruct (Z.eqb_spec (Z.of_nat i + 1) (Z.of_nat to + 1)).
    { replace i with to by lia. now rewrite target, IH. }
    rewrite others by lia. apply IH.
  Qed.

  Lemma legal_stacks t :
    (t < the_end)%nat -> is_stack (taken_from t) /\ is_stack (put_on t) /\ taken_from t <> put_on t.
  Proof.
    intros inside. pose proof (step_at t inside) as legal. destruct (bay_at_shape t); [lia|].
    unfold taken_from, put_on. destruct (move_at t). apply step_moved in legal as [c []].
    cbn [fst snd]. lia.
  Qed.

  Lemma mover_is_top t :
    (t < the_end)%nat -> pile t (taken_from t) = mover t :: tl (pile t (taken_from t)).
  Proof.
    intros inside. pose proof (step_at t inside) as legal. unfold mover, taken_from.
    destruct (move_at t). apply step_moved in legal as [c [_ _ _ _ _ source _ _]].
    rewrite bay_at_piles in source by lia. cbn [fst]. now destruct (pile t _).
  Qed.

  Lemma pile_is_stack t s : (t <= the_end)%nat -> 1 <= s ->
    map priority (pile t s) = stack_at (bay_at t) (Z.to_nat (s - 1)).
  Proof. intros. rewrite bay_at_piles by assumption. do 2 f_equal. lia. Qed.

  Lemma pile_fits t s : (t <= the_end)%nat -> 1 <= s -> (length (pile t s) <= height)%nat.
  Proof.
    intros inside positive. rewrite <- (map_length priority), pile_is_stack by assumption.
    now apply fits_at, bay_at_shape.
  Qed.

  Lemma pile_sorted s : 1 <= s -> StronglySorted Z.le (map priority (pile the_end s)).
  Proof.
    intros. rewrite pile_is_stack by auto. apply Sorted_StronglySorted; [exact Z.le_trans|].
    apply sorted_at. pose proof (rest_sorts the_end (le_n _)) as final.
    unfold the_end in final at 2. now rewrite skipn_all in final.
  Qed.
End Labels.
