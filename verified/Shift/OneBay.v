(* Plans within one bay, and the facts about them that the other files share. *)
From Coq Require Import List ZArith Bool Lia.
From Cpmp Require Import Shift.Shifts.
Import ListNotations.
Open Scope Z_scope.

Lemma sum_le {A} (f g : A -> Z) l : (forall x, In x l -> f x <= g x) -> sum f l <= sum g l.
Proof.
  induction l as [|a l IH]; cbn; intros le; [lia|].
  assert (f a <= g a) by auto. assert (sum f l <= sum g l) by auto. lia.
Qed.

Lemma sum_ext {A} (f g : A -> Z) l : (forall x, In x l -> f x = g x) -> sum f l = sum g l.
Proof. intros same. apply Z.le_antisymm; apply sum_le; intros x ?; rewrite same by auto; lia. Qed.

Lemma sum_zero {A} (l : list A) : sum (fun _ => 0) l = 0.
Proof. induction l; cbn; lia. Qed.

Lemma sum_minus {A} (f g : A -> Z) l : sum (fun x => f x - g x) l = sum f l - sum g l.
Proof. induction l; cbn; lia. Qed.

Lemma sum_one {A} (f g : A -> Z) a l :
  NoDup l -> In a l -> (forall x, x <> a -> f x = g x) -> sum f l = sum g l + f a - g a.
Proof.
  induction 1 as [|x l fresh _ IH]; cbn; [tauto|]. intros [->|inside] same.
  - rewrite (sum_ext f g l); [lia|]. intros x ?. apply same. congruence.
  - rewrite IH, (same x) by (auto; congruence). lia.
Qed.

Lemma sum_two {A} (f : A -> Z) a b l :
  In a l -> In b l -> a <> b -> (forall x, In x l -> 0 <= f x) -> f a + f b <= sum f l.
Proof.
  assert (one : forall l x, In x l -> (forall x, In x l -> 0 <= f x) -> f x <= sum f l).
  { clear. induction l as [|a l IH]; cbn; [tauto|]. intros x [->|inside] pos.
    - pose proof (sum_le (fun _ => 0) f l (fun x i => pos x (or_intror i))) as le.
      rewrite sum_zero in le. lia.
    - assert (0 <= f a) by auto. assert (f x <= sum f l) by auto. lia. }
  induction l as [|x l IH]; cbn; [tauto|]. intros [->|ia] [E|ib] differ pos; subst; try congruence.
  - assert (f b <= sum f l) by auto. lia.
  - assert (f a <= sum f l) by auto. lia.
  - assert (0 <= f x) by auto. assert (f a + f b <= sum f l) by auto. lia.
Qed.

Definition nonnegative (c : times) : Prop :=
  (forall s, 0 <= start c s) /\ (forall s t, 0 <= empty c s t) /\
  (forall s t, 0 <= loaded c s t) /\ (forall h, 0 <= pick c h) /\ (forall h, 0 <= drop c h).

Fixpoint ending (b : bay) (plan : list move) : bay :=
  match plan with [] => b | m :: rest => ending (after b m) rest end.

Definition total (rows : list nat) (f : stack -> Z) (b : bay) : Z := sum (fun r => f (b r)) rows.

Definition fits (H : nat) (rows : list nat) (b : bay) : Prop :=
  forall r, In r rows -> (length (b r) <= H)%nat.

Fixpoint legal (H : nat) (rows : list nat) (b : bay) (plan : list move) : Prop :=
  match plan with [] => True | m :: rest => can H rows b m /\ legal H rows (after b m) rest end.

(* `reach` is the travel to a row: from the row of the last drop, or at first from the lane. *)
Fixpoint cost (c : times) (reach : option nat -> nat -> Z) over (b : bay) (plan : list move) : Z :=
  match plan with
  | [] => 0
  | m :: rest => reach over (fst m) + handling c b m + cost c reach (Some (snd m)) (after b m) rest
  end.

Definition saved (due : Z) rows (b : bay) plan : Z :=
  total rows (rehandles due) b - total rows (rehandles due) (ending b plan).

Lemma after_target b s t : s <> t -> after b (s, t) t = hd 0 (b s) :: b t.
Proof.
  intros. unfold after; cbn. rewrite Nat.eqb_refl. destruct (Nat.eqb_spec t s); congruence.
Qed.

Lemma total_after H rows f b s t : NoDup rows -> can H rows b (s, t) ->
  total rows f (after b (s, t)) =
  total rows f b - f (b s) + f (tl (b s)) - f (b t) + f (hd 0 (b s) :: b t).
Proof.
  intros distinct (s_in & t_in & differ & _). unfold total.
  set (half := fun r => f (if Nat.eqb r s then tl (b r) else b r)).
  rewrite (sum_one _ half t), (sum_one half (fun r => f (b r)) s), after_target; auto; unfold half.
  - rewrite Nat.eqb_refl. destruct (Nat.eqb_spec t s); [congruence | lia].
  - intros r ?. destruct (Nat.eqb_spec r s); congruence.
  - intros r ?. unfold after; cbn. destruct (Nat.eqb_spec r t); congruence.
Qed.

Lemma fits_after H rows b m : fits H rows b -> can H rows b m -> fits H rows (after b m).
Proof.
  destruct m as [s t]. intros low (_ & _ & _ & _ & room) r inside%low. unfold after; cbn.
  destruct (r =? s)%nat; [destruct (b r); cbn in *; lia|].
  destruct (Nat.eqb_spec r t); subst; cbn; lia.
Qed.

Section Costs.
Variables (H : nat) (rows : list nat) (c : times) (reach : option nat -> nat -> Z) (due : Z).
Hypothesis distinct : NoDup rows.
Hypothesis times_ok : nonnegative c.
Hypothesis reach_ok : forall over s, 0 <= reach over s.

Lemma cost_nonnegative plan : forall over b, 0 <= cost c reach over b plan.
Proof.
  destruct times_ok as (_ & _ & l & p & d). induction plan as [|[s t] rest IH]; cbn; intros; [lia|].
  repeat apply Z.add_nonneg_nonneg; auto.
Qed.

(* A move saves at most one, and takes at least the quickest pick and drop. *)
Lemma one_a_move least plan :
  0 <= least -> (forall h k, (h < H)%nat -> (k < H)%nat -> least <= pick c h + drop c k) ->
  forall over b, fits H rows b -> legal H rows b plan ->
  least * saved due rows b plan <= cost c reach over b plan.
Proof.
  intros positive quickest. unfold saved.
  induction plan as [|[s t] rest IH]; cbn [legal cost ending]; intros over b low; [lia|].
  intros [able ok]. specialize (IH (Some t) _ (fits_after _ _ _ _ low able) ok).
  rewrite (total_after H) in IH by assumption. destruct able as (s_in%low & _ & _ & held & room).
  cbn [handling fst snd]. destruct (b s) as [|x below]; [congruence|]. cbn in IH, s_in |- *.
  pose proof (quickest (length below) (length (b t)) s_in room). pose proof (reach_ok over s).
  destruct times_ok as (_ & _ & l & _). specialize (l s t).
  destruct (buries due x below), (buries due x (b t)); cbn [Z.b2z] in IH; nia.
Qed.

End Costs.

(* A row that is empty, and that nothing is put in, can be left out. *)
Lemma leaving_out H rows (out : nat -> bool) due plan : forall b,
  (forall r, out r = true -> b r = [] /\ forall s, ~ In (s, r) plan) -> legal H rows b plan ->
  let rest := filter (fun r => negb (out r)) rows in
  legal H rest b plan /\ saved due rest b plan = saved due rows b plan.
Proof.
  assert (totals : forall b, (forall r, out r = true -> b r = []) ->
    total (filter (fun r => negb (out r)) rows) (rehandles due) b = total rows (rehandles due) b).
  { intros b bare. unfold total. induction rows as [|r l IH]; cbn; [reflexivity|].
    destruct (out r) eqn:E; cbn; rewrite IH; [rewrite bare by assumption|]; reflexivity. }
  unfold saved. induction plan as [|[s t] plan IH]; cbn [legal ending]; intros b bare.
  { split; [exact I | lia]. }
  intros [(s_in & t_in & differ & held & room) ok].
  assert (out s = false) by (destruct (out s) eqn:E; [now apply bare in E | reflexivity]).
  assert (out t = false).
  { destruct (out t) eqn:E; [|reflexivity]. apply bare in E as [_ E]. destruct (E s). now left. }
  assert (still : forall r, out r = true -> after b (s, t) r = []).
  { intros r E. unfold after; cbn.
    destruct (Nat.eqb_spec r s), (Nat.eqb_spec r t); try congruence. now apply bare. }
  destruct (IH (after b (s, t))) as [ok' same]; [|assumption|].
  { intros r E. split; [auto|]. intros s' ?. apply (proj2 (bare r E) s'). now right. }
  rewrite (totals (after b (s, t))) in same by assumption.
  rewrite (totals b) by apply bare. split; [|lia].
  repeat split; auto; apply filter_In; split; auto; now apply negb_true_iff.
Qed.
