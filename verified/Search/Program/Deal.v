(* The repeats of closing a stack now, by lemma 2 (dealing). *)
From Coq Require Import List ZArith Lia Sorted Bool.
From Cpmp Require Import Base.Ints.
From Cpmp.Search.Math Require Import Sums Game Dealing Schedules NextStack.
From Cpmp.Search.Program Require Import Piles.
Import ListNotations.

Section Program.
Local Open Scope uint63_scope.

(* A search answers with one integer, so as to allocate nothing: the work that it may still do, plus
   2^62 unless it has refuted what it looked for. One that runs out of work answers `unrefuted
   0`. *)
Definition refutes (answer : int) : bool := answer <? 4611686018427387904.
Definition unrefuted (work : int) : int :=
  if refutes work then work + 4611686018427387904 else work.
Definition work_left (answer : int) : int := answer - 4611686018427387904.

(* Levels are listed from the highest down. *)
Fixpoint add_level (level : int) (levels : list int) : list int :=
  match levels with
  | top :: others => if level <? top then top :: add_level level others else level :: levels
  | [] => [level]
  end.

(* The lowest of the levels `top :: others` that takes c falls to c. *)
Fixpoint place (c top : int) (others : list int) : list int :=
  match others with
  | next :: rest => if c <=? next then top :: place c next rest else c :: others
  | [] => [c]
  end.

(* Can the `count` ranks be dealt onto the levels, all but `skips` of them? *)
Fixpoint dealt (top : int) (others ranks : list int) (count skips work : int) : int :=
  match ranks with
  | [] => unrefuted work
  | c :: rest =>
      let answer :=
        if top <? c then work
        else if count <=? skips + 1 then unrefuted work
        else if work <? 4 then unrefuted 0
        else match place c top others with
             | top' :: others' => dealt top' others' rest (count - 1) skips (work - 4)
             | [] => unrefuted work
             end in
      if refutes answer && negb (skips =? 0)
      then dealt top others rest (count - 1) (skips - 1) answer
      else answer
  end.

(* Are more than `skips` of the ranks above the highest level? *)
Fixpoint too_many_unfit (top : int) (ranks : list int) (skips : int) : bool :=
  match ranks with
  | [] => false
  | c :: rest =>
      if top <? c then (skips =? 0) || too_many_unfit top rest (skips - 1)
      else too_many_unfit top rest skips
  end.

(* Can the stack close now, with `again` repeats? *)
Definition try_repeats (p : pile) (levels : list int) (free again work : int) : int :=
  if p_count p <=? again then unrefuted work
  else if free + again <? p_count p then work
  else match levels with
       | [] => work
       | top :: others =>
           if too_many_unfit top (p_leaving p) again then work
           else dealt top others (p_leaving p) (p_count p) again work
       end.

End Program.

Local Open Scope Z_scope.

Lemma unrefuted_false work : refutes (unrefuted work) = false.
Proof.
  unfold unrefuted. destruct (refutes work) eqn:small; [unfold refutes in *; lia | exact small].
Qed.

Ltac not_refuted := rewrite ?unrefuted_false; discriminate.

Definition falling (levels : list int) : Prop := StronglySorted Z.ge (map to_Z levels).

Lemma falling_cons top others :
  falling (top :: others) <-> falling others /\ at_least (to_Z top + 1) (map to_Z others) = 0.
Proof.
  unfold falling. simpl. generalize (to_Z top), (map to_Z others). intros t levels. split.
  - intros [ordered low]%StronglySorted_inv. split; [assumption|]. apply at_least_none.
    revert low. apply Forall_impl. lia.
  - intros [ordered none]. constructor; [assumption|]. clear ordered.
    induction levels as [|l levels IH]; constructor; simpl in none;
      pose proof (at_least_range (t + 1) levels); [|apply IH]; by_reach.
Qed.

Lemma falling_above top others g :
  falling (top :: others) -> to_Z top < g -> at_least g (map to_Z others) = 0.
Proof.
  intros [_ none]%falling_cons high. pose proof (at_least_range g (map to_Z others)).
  pose proof (at_least_falls (to_Z top + 1) g (map to_Z others)). lia.
Qed.

Lemma add_level_counts g level levels :
  at_least g (map to_Z (add_level level levels)) =
  reach g (to_Z level) 1 + at_least g (map to_Z levels).
Proof. induction levels as [|top others IH]; simpl; [|destruct (_ <? _)%uint63; simpl]; lia. Qed.

Lemma add_level_falling level levels : falling levels -> falling (add_level level levels).
Proof.
  induction levels as [|top others IH]; simpl; intros ordered; [now apply falling_cons|].
  destruct (ltbP level top); apply falling_cons.
  - apply falling_cons in ordered as [ordered none]. rewrite add_level_counts.
    split; [auto | by_reach].
  - split; [assumption|]. simpl. rewrite (falling_above _ _ _ ordered); by_reach.
Qed.

Lemma place_counts c g others : forall top, falling (top :: others) -> to_Z c <= to_Z top ->
  let count g := at_least g (map to_Z (top :: others)) in
  at_least g (map to_Z (place c top others)) =
  if g <=? to_Z c then count g else Z.min (count g) (count (to_Z c) - 1).
Proof.
  induction others as [|next rest IH]; intros top ordered takes; cbn [place]; [simpl; by_reach|].
  pose proof (falling_above _ _ g ordered) as above.
  apply falling_cons in ordered as [ordered none].
  pose proof (at_least_range (to_Z top + 1) (map to_Z rest)).
  pose proof (at_least_range g (map to_Z rest)).
  destruct (lebP c next) as [low | high]; cbn [map at_least] in *.
  - rewrite (IH _ ordered low). pose proof (at_least_range (to_Z c) (map to_Z rest)). by_reach.
  - pose proof (falling_above _ _ g ordered). rewrite (falling_above _ _ (to_Z c) ordered) by lia.
    by_reach.
Qed.

Lemma place_falling c others : forall top,
  falling (top :: others) -> to_Z c <= to_Z top -> falling (place c top others).
Proof.
  induction others as [|next rest IH]; intros top [ordered none]%falling_cons takes; cbn [place];
    [now apply falling_cons|].
  destruct (lebP c next) as [low | high]; apply falling_cons; split; auto.
  - pose proof (place_counts c (to_Z top + 1) _ _ ordered low) as counts. cbv zeta in counts.
    pose proof (at_least_range (to_Z top + 1) (map to_Z (place c next rest))). by_reach.
  - simpl. rewrite (falling_above _ _ _ ordered); by_reach.
Qed.

(* `place` makes the choice of lemma 2. *)
Lemma place_best c top others chosen rest :
  falling (top :: others) -> lower (chosen :: rest) (map to_Z (top :: others)) ->
  to_Z c <= chosen ->
  to_Z c <= to_Z top /\ lower (to_Z c :: rest) (map to_Z (place c top others)).
Proof.
  intros ordered low takes. pose proof (low (to_Z c)) as at_c. cbn [map at_least] in at_c.
  assert (to_Z c <= to_Z top) as fits.
  { pose proof (falling_above _ _ (to_Z c) ordered). pose proof (at_least_range (to_Z c) rest).
    by_reach. }
  split; [exact fits|]. intros g. rewrite (place_counts _ _ _ _ ordered fits).
  exact (lemma_2_dealing _ _ _ _ g low takes).
Qed.

Lemma dealt_sound ranks : forall top others count skips work,
  falling (top :: others) -> refutes (dealt top others ranks count skips work) = true ->
  ~ dealable (map to_Z (top :: others)) (map to_Z ranks) (to_Z skips).
Proof.
  induction ranks as [|c rest IH]; intros top others count skips work ordered; cbn [dealt];
    [not_refuted|].
  set (answer := if (top <? c)%uint63 then work else _). intros refuted deal.
  destruct (refutes answer) eqn:placed; [|simpl in refuted; congruence].
  inversion deal as [|? ? ? ? later | ? chosen left ? ? ? low takes later]; subst.
  - pose proof (dealable_skips _ _ _ later). destruct (eqbP skips 0); [lia|].
    apply (IH _ _ _ _ _ ordered refuted). now rewrite sub_exact by lia.
  - destruct (place_best _ _ _ _ _ ordered low takes) as [fits higher].
    pose proof (place_falling _ _ _ ordered fits) as ordered'. revert placed. unfold answer.
    destruct (ltbP top c); [lia|]. destruct (_ <=? _)%uint63; [not_refuted|].
    destruct (work <? 4)%uint63; [not_refuted|]. destruct (place c top others); [not_refuted|].
    intros placed. now apply (IH _ _ _ _ _ ordered' placed), (dealable_more _ _ _ later).
Qed.

Lemma too_many_unfit_sound top ranks : forall skips,
  too_many_unfit top ranks skips = true -> to_Z skips < at_least (to_Z top + 1) (map to_Z ranks).
Proof.
  induction ranks as [|c rest IH]; intros skips; cbn [too_many_unfit map at_least]; [discriminate|].
  pose proof (at_least_range (to_Z top + 1) (map to_Z rest)).
  destruct (ltbP top c); [destruct (eqbP skips 0); [by_reach|]|]; intros ?%IH; by_reach.
Qed.

Theorem try_repeats_sound p levels free again work :
  pile_ok p -> falling levels -> to_Z free + to_Z again < wB ->
  refutes (try_repeats p levels free again work) = true ->
  repeats_at_least (open_of p) (map to_Z levels) (to_Z free) (to_Z again + 1).
Proof.
  intros [counted _]%pile_sizes ordered small refuted fewer [deal space].
  destruct (Z_le_gt_dec fewer (to_Z again)) as [few|]; [exfalso | lia].
  apply (fun deal => dealable_more _ _ _ deal _ _ (lower_refl _) few) in deal.
  revert refuted. unfold try_repeats. destruct (lebP (p_count p) again); [not_refuted|].
  destruct (ltbP (free + again) (p_count p)); [lia|]. destruct levels as [|top others].
  - apply nowhere_skipped in deal. unfold leavers in counted. lia.
  - destruct too_many_unfit eqn:unfit;
      [|intros refuted; exact (dealt_sound _ _ _ _ _ _ ordered refuted deal)].
    apply too_many_unfit_sound in unfit.
    apply (unfit_skipped (to_Z top + 1)) in deal; [simpl in deal; lia|].
    apply falling_cons in ordered as [_ none]. simpl. by_reach.
Qed.
