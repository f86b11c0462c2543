(* "Merging" of encodings/time.md: with tables that allow it, no plan gains by picking up what it
   has just put down. So that may be given any cost. *)
From Coq Require Import List ZArith Lia Wf_nat.
From Cpmp Require Import Statement Timed Base.Bays.
Import ListNotations.
Local Open Scope N_scope.

(* Longer than any bound. *)
Definition never : N := 2 ^ 45.

Definition without_repicks (c : crane) : crane := {|
  empty over s :=
    match over with
    | Some t => if (t =? s)%nat then never else empty c over s
    | None => empty c over s
    end;
  pick := pick c; loaded := loaded c; drop := drop c
|}.

Lemma bay_ext (b b' : bay) :
  length b = length b' -> (forall i, stack_at b i = stack_at b' i) -> b = b'.
Proof. intros wide alike. apply (nth_ext _ _ [] [] wide). intros i _. apply alike. Qed.

Lemma moved_step height b from to c next :
  moved height b from to c next -> step height b (from, to) = Some next.
Proof.
  intros [F T apart room wide source target others]. apply step_Some.
  exists c, (stack_at next from). repeat split; auto.
  apply bay_ext; [now rewrite !replace_length by now rewrite ?replace_length|].
  intros i. rewrite !replace_at by now rewrite ?replace_length.
  destruct (Nat.eqb_spec i to) as [->|]; [easy|]. destruct (Nat.eqb_spec i from) as [->|]; auto.
Qed.

Section Crane.
Variables (c : crane) (height width : nat) (turn : N).

Definition placed (over : option nat) : Prop := forall s, over = Some s -> (s < width)%nat.

Record merges : Prop := {
  merges_turn : forall h, (h < height)%nat -> turn <= pick c (S h) + drop c (S h);
  merges_empty : forall over b d, placed over -> (b < width)%nat -> (d < width)%nat ->
    empty c over d <= empty c over b + turn + empty c (Some b) d;
  merges_loaded : forall a b d, (a < width)%nat -> (b < width)%nat -> (d < width)%nat ->
    loaded c a d <= loaded c a b + turn + loaded c b d;
}.

Hypothesis tested : merges.

Definition shorter (b : bay) (plan : list move) : Prop := exists plan',
  (length plan' < length plan)%nat /\ sorts height b plan' /\
  forall over, placed over -> time c height over b plan' <= time c height over b plan.

Lemma merge_two b a t d rest :
  length b = width -> sorts height b ((a, t) :: (t, d) :: rest) ->
    shorter b ((a, t) :: (t, d) :: rest).
Proof.
  intros wide (mid & first & last & second & valid).
  destruct (step_moved _ _ _ _ _ first) as [x [A T apart room wide1 source1 target1 others1]].
  destruct (step_moved _ _ _ _ _ second) as [y [_ D apart2 room2 wide2 source2 target2 others2]].
  rewrite target1 in source2. injection source2 as <- back.
  pose proof (merges_turn tested _ room) as turns.
  assert (top_tier mid t = S (length (stack_at b t))) as landed
    by exact (f_equal (@length Z) target1).
  unfold shorter. cbn [time]. rewrite first, second, landed. destruct (Nat.eq_dec d a) as [->|].
  - assert (last = b) as ->.
    { apply bay_ext; [lia|]. intros i. destruct (Nat.eq_dec i a) as [->|]; [congruence|].
      destruct (Nat.eq_dec i t) as [->|]; [easy|]. now rewrite others2, others1. }
    exists rest. repeat split; [simpl; lia | assumption |]. intros over inside.
    destruct rest as [|[s u] rest]; [simpl; lia|]. destruct valid as (next & legal & _).
    cbn [time]. rewrite legal. apply step_moved in legal as [? [S _ _ _ _ _ _ _]].
    pose proof (merges_empty tested over a s inside). lia.
  - assert (step height b (a, d) = Some last) as direct.
    { apply (moved_step _ _ _ _ x). split; auto; try lia.
      - now rewrite <- others1 by auto.
      - now rewrite others2 by auto.
      - now rewrite <- others1 by auto.
      - intros i ? ?. destruct (Nat.eq_dec i t) as [->|]; [easy|]. now rewrite others2, others1. }
    exists ((a, d) :: rest). repeat split; [simpl; lia | now exists last |]. intros over _.
    cbn [time]. rewrite direct. pose proof (merges_loaded tested a t d). lia.
Qed.

Lemma shorter_or_alike plan : forall b, length b = width -> sorts height b plan ->
  shorter b plan \/ forall over, (forall s t rest, plan = (s, t) :: rest -> over <> Some s) ->
    time (without_repicks c) height over b plan = time c height over b plan.
Proof.
  induction plan as [|[a t] rest IH]; intros b wide valid; [now right|].
  pose proof valid as (next & legal & later).
  destruct (step_moved _ _ _ _ _ legal) as [x [_ T _ _ wide' _ _ _]].
  destruct (IH next) as [(plan' & less & valid' & faster) | alike]; [lia | assumption | |].
  - left. exists ((a, t) :: plan'). repeat split; [simpl; lia | now exists next |].
    intros over _. cbn [time]. rewrite legal. apply N.add_le_mono_l, faster. intros ? [= <-]. lia.
  - assert ((exists d more, rest = (t, d) :: more) \/
            forall s d more, rest = (s, d) :: more -> Some t <> Some s) as [(d & more & ->)|fresh].
    { destruct rest as [|[s d] more]; [now right|].
      destruct (Nat.eq_dec s t) as [->|]; [eauto | right; congruence]. }
    + left. now apply merge_two.
    + right. intros over other. cbn [time]. rewrite legal, (alike _ fresh).
      specialize (other _ _ _ eq_refl). destruct over as [s|]; [|reflexivity].
      cbn [without_repicks empty]. now destruct (Nat.eqb_spec s a) as [->|].
Qed.

Theorem merging b plan : length b = width -> sorts height b plan -> exists plan',
  sorts height b plan' /\ time (without_repicks c) height None b plan' <= time c height None b plan.
Proof.
  intros wide. induction plan as [plan IH] using (induction_ltof1 _ (@length move)). intros valid.
  destruct (shorter_or_alike _ _ wide valid) as [(less & short & valid' & faster) | alike].
  - destruct (IH _ short valid') as (plan' & ? & bound). exists plan'. split; [assumption|].
    rewrite bound. now apply faster.
  - exists plan. now rewrite alike.
Qed.

End Crane.
