(* "The gantry" in encodings/shifts.md: no walk through some bays is shorter than the sweep that
   takes them in order, where a long way within a block counts as a change of block. *)
From Coq Require Import List ZArith Bool Lia Sorted.
From Cpmp Require Import Shift.Shifts.
Import ListNotations.
Open Scope Z_scope.

Definition before (p q : place) : Prop := fst p < fst q \/ fst p = fst q /\ snd p < snd q.

Fixpoint from (d : place -> place -> Z) (p : place) (l : list place) : Z :=
  match l with [] => 0 | q :: rest => d p q + from d q rest end.

Definition path d (l : list place) : Z := match l with [] => 0 | p :: rest => from d p rest end.

Section Sweep.
Variables per_bay change : Z.
Hypothesis per_bay_ok : 0 <= per_bay.
Hypothesis change_ok : 0 <= change.

Definition hop (p q : place) : Z :=
  if fst p =? fst q then Z.min (per_bay * Z.abs (snd p - snd q)) change else change.

Let upto p q := ~ before q p.

Local Ltac by_blocks :=
  unfold upto, before, hop in *;
  repeat match goal with |- context [?a =? ?b] => destruct (Z.eqb_spec a b) end; try lia.

Lemma hop_nonnegative p q : 0 <= hop p q.
Proof. by_blocks. Qed.

Lemma hop_self p : hop p p = 0.
Proof. by_blocks. Qed.

Lemma hop_symmetric p q : hop p q = hop q p.
Proof. by_blocks. Qed.

Lemma hop_triangle p q r : hop p r <= hop p q + hop q r.
Proof.
  assert (straight : per_bay * Z.abs (snd p - snd r)
                     <= per_bay * Z.abs (snd p - snd q) + per_bay * Z.abs (snd q - snd r)).
  { rewrite <- Z.mul_add_distr_l. apply Z.mul_le_mono_nonneg_l; lia. }
  assert (long : forall x, 0 <= per_bay * Z.abs x) by (intros; apply Z.mul_nonneg_nonneg; lia).
  unfold hop. generalize (long (snd p - snd q)) (long (snd q - snd r)) straight.
  clear long straight.
  generalize (Z.abs (snd p - snd q)) (Z.abs (snd q - snd r)) (Z.abs (snd p - snd r)).
  intros. by_blocks.
Qed.

Lemma hop_between p q r : upto p q -> upto q r -> hop p q <= hop p r /\ hop q r <= hop p r.
Proof. intros. by_blocks. Qed.

Lemma before_dec p q : {before p q} + {upto q p}.
Proof.
  destruct (Z_lt_dec (fst p) (fst q)), (Z.eq_dec (fst p) (fst q)), (Z_lt_dec (snd p) (snd q));
    (left; by_blocks; fail) || (right; by_blocks).
Qed.

Fixpoint insert (v : place) (l : list place) : list place :=
  match l with
  | [] => [v]
  | p :: rest => if before_dec p v then p :: insert v rest else v :: l
  end.

Lemma insert_in v l x : In x (insert v l) <-> v = x \/ In x l.
Proof. induction l as [|p l IH]; cbn; [|destruct (before_dec p v); cbn]; tauto. Qed.

Lemma first_upto p l u : StronglySorted upto (p :: l) -> In u (p :: l) -> upto p u.
Proof.
  intros [_ all]%StronglySorted_inv [<-|inside]; [by_blocks | now apply (Forall_forall (upto p) l)].
Qed.

Lemma insert_sorted v l : StronglySorted upto l -> StronglySorted upto (insert v l).
Proof.
  induction l as [|p l IH]; cbn; intros sorted; [repeat constructor|].
  pose proof (fun u => first_upto p l u sorted) as first.
  destruct (before_dec p v); constructor; auto; try apply Forall_forall.
  - now apply IH, (StronglySorted_inv sorted).
  - intros x [<-|inside]%insert_in; [by_blocks | apply first; now right].
  - intros x inside%first. by_blocks.
Qed.

(* One more bay lengthens the sweep by no more than its distance from any bay of the sweep. *)
Lemma insert_later v l : forall p u, StronglySorted upto (p :: l) -> upto p v -> In u (p :: l) ->
  from hop p (insert v l) <= from hop p l + hop u v.
Proof.
  induction l as [|q l IH]; cbn [insert from]; intros p u sorted pv inside.
  { destruct inside as [<-|[]]. lia. }
  assert (pq : upto p q) by (apply (first_upto _ _ _ sorted); cbn; auto).
  apply StronglySorted_inv in sorted as [sorted _].
  destruct (before_dec q v) as [qv|vq]; cbn [from].
  - assert (qv' : upto q v) by by_blocks. destruct inside as [<-|inside].
    + specialize (IH q q sorted qv' (or_introl eq_refl)).
      pose proof (hop_between p q v pq qv'). lia.
    + specialize (IH q u sorted qv' inside). lia.
  - pose proof (hop_between p v q pv vq). destruct inside as [<-|inside]; [lia|].
    pose proof (hop_between v q u vq (first_upto _ _ _ sorted inside)).
    rewrite (hop_symmetric u v). lia.
Qed.

Lemma insert_path v u l :
  StronglySorted upto l -> In u l -> path hop (insert v l) <= path hop l + hop u v.
Proof.
  destruct l as [|p l]; [easy|]. intros sorted inside. cbn [insert].
  destruct (before_dec p v) as [pv|vp]; cbn [path from].
  - apply insert_later; auto. by_blocks.
  - pose proof (hop_between v p u vp (first_upto _ _ _ sorted inside)).
    rewrite (hop_symmetric u v). lia.
Qed.

Lemma sorting walk :
  exists l, StronglySorted upto l /\ incl walk l /\ path hop l <= path hop walk.
Proof.
  induction walk as [|v walk (l & sorted & all & short)].
  { exists []. repeat split; [constructor | easy | reflexivity]. }
  destruct walk as [|u walk].
  { exists [v]. repeat split; [repeat constructor | easy | reflexivity]. }
  exists (insert v l). repeat split; [now apply insert_sorted | |].
  - intros x inside. apply insert_in. destruct inside; auto.
  - pose proof (insert_path v u l sorted (all u (or_introl eq_refl))) as longer.
    rewrite hop_symmetric in longer. cbn [path from] in *. lia.
Qed.

Lemma from_nonnegative l : forall p, 0 <= from hop p l.
Proof.
  induction l as [|q l IH]; cbn; intros;
    [|specialize (IH q); pose proof (hop_nonnegative p q)]; lia.
Qed.

Lemma skipping l : forall some p, StronglySorted upto l -> StronglySorted before some ->
  incl some l -> from hop p some <= from hop p l.
Proof.
  induction l as [|q l IH]; intros [|s some] p sorted strict all; try apply from_nonnegative.
  { destruct (all s). now left. }
  assert (qs := first_upto _ _ s sorted (all s (or_introl eq_refl))).
  apply StronglySorted_inv in sorted as [sorted _].
  destruct (StronglySorted_inv strict) as [rest later]. rewrite Forall_forall in later.
  assert (others : incl some l).
  { intros x inside. destruct (all x (or_intror inside)) as [<-|]; [|assumption].
    apply later in inside. contradiction. }
  cbn [from]. destruct (all s (or_introl eq_refl)) as [<-|inside].
  - specialize (IH some q sorted rest others). lia.
  - specialize (IH (s :: some) q sorted strict (incl_cons inside others)). cbn [from] in IH.
    pose proof (hop_triangle p q s). lia.
Qed.

Theorem sweep_is_shortest some walk :
  StronglySorted before some -> incl some walk -> path hop some <= path hop walk.
Proof.
  intros strict visited. destruct (sorting walk) as (l & sorted & all & short).
  assert (among : incl some l) by eauto using incl_tran. destruct l as [|q l].
  { apply incl_l_nil in among as ->. exact short. }
  pose proof (skipping _ some q sorted strict among) as less. cbn [path from] in *.
  rewrite hop_self in less.
  destruct some as [|s some]; cbn [path from] in *; [|pose proof (hop_nonnegative q s)]; lia.
Qed.

End Sweep.
