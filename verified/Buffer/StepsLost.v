(* What Steps.v shows: if no smaller position in the table can be won, nor can this one. *)
From Coq Require Import List ZArith Lia Permutation Morphisms Bool.
From Cpmp Require Import Base.Ints.
From Cpmp.Search.Math Require Import Game.
From Cpmp.Search.Program Require Import Piles Balance Known Digging.
From Cpmp Require Import Buffer.Wins Buffer.Exchange Buffer.Positions Buffer.Steps.
Import ListNotations.
Local Open Scope Z_scope.

(* Every step makes this smaller: a dig trades a kept container for a leaving one. *)
Fixpoint extent (ps : list pile) : nat :=
  match ps with
  | [] => 0
  | p :: rest => 1 + length (p_leaving p) + 2 * length (p_below p) + extent rest
  end.

#[local] Instance extent_permuted : Proper (@Permutation _ ==> eq) extent.
Proof. induction 1; cbn [extent]; lia. Qed.

Lemma rev_append_permutes {A} (before after : list A) : rev_append before after ~= before ++ after.
Proof. now rewrite rev_append_rev, <- Permutation_rev. Qed.

Lemma put_back {A} (before : list A) x after :
  rev_append before (x :: after) ~= x :: before ++ after.
Proof. now rewrite rev_append_permutes, Permutation_middle. Qed.

(* Any item of a multiset is one of the picks. *)
Lemma pick_of {A B} (f : A -> B) items y others : map f items ~= y :: others ->
  exists before x after,
    items = rev_append before (x :: after) /\ y = f x /\ others ~= map f (before ++ after).
Proof.
  intros alike. assert (In y (map f items)) as (x & <- & inside)%in_map_iff
    by (rewrite alike; now left).
  apply in_split in inside as (front & after & ->). exists (rev front), x, after.
  rewrite rev_append_rev, rev_involutive. repeat split.
  rewrite <- Permutation_middle in alike. apply Permutation_cons_inv in alike.
  now rewrite <- Permutation_rev.
Qed.

(* Of equal ranks side by side, the first is picked. *)
Lemma first_of_equals w before : forall after, exists before' after',
  rev_append before (w :: after) = rev_append before' (w :: after') /\
  before ++ after ~= before' ++ after' /\ repeats w before' = false.
Proof.
  induction before as [|v before IH]; intros after; [now exists [], after|].
  destruct (v =? w)%uint63 eqn:equal;
    [apply eqb_correct in equal as -> | now exists (v :: before), after].
  destruct (IH (w :: after)) as (before' & after' & ? & alike & ?). exists before', after'.
  now rewrite <- alike, <- Permutation_middle.
Qed.

Lemma first_cleared_spec ps : forall front,
  match first_cleared front ps with
  | Some (before, p, after) => p_leaving p = [] /\ front ++ ps ~= p :: before ++ after
  | None => Forall (fun p => p_leaving p <> []) ps
  end.
Proof.
  induction ps as [|p ps IH]; intros front; simpl; [constructor|].
  destruct (p_leaving p) eqn:leaves; [now rewrite Permutation_middle|].
  specialize (IH (p :: front)). destruct first_cleared as [[[]]|].
  - now rewrite <- Permutation_middle.
  - constructor; congruence.
Qed.

Section Smaller.
  (* The positions of extent below `bound` are those that the induction has dealt with. *)
  Variable bound : nat.

  Definition lost (x : state) (budget : int) : Prop :=
    (extent (piles x) < bound)%nat -> ~ can_win (piles x) (closed x) (waiting x) (to_Z budget).

  Definition shows (result : progress) (fact : Prop) : Prop :=
    match result with Going table _ => all_known lost table /\ fact | Stopped _ => True end.

  Lemma shows_so result (P Q : Prop) : shows result P -> (P -> Q) -> shows result Q.
  Proof. destruct result; simpl; tauto. Qed.

  Lemma shows_next first second (P Q : Prop) :
    shows first P ->
    (forall table fuel, all_known lost table -> P -> shows (second table fuel) Q) ->
    shows (proceed table fuel <- first; second table fuel) Q.
  Proof. destruct first; simpl; intuition. Qed.

  Lemma shows_each_pick {A} visit (Q : list A -> A -> list A -> Prop) all :
    (forall before x after table fuel, all = rev_append before (x :: after) ->
       all_known lost table -> shows (visit before x after table fuel) (Q before x after)) ->
    forall table fuel, all_known lost table ->
    shows (each_pick visit [] all table fuel)
          (forall before x after, all = rev_append before (x :: after) -> Q before x after).
  Proof.
    intros visits.
    assert (forall items seen table fuel, all = rev_append seen items -> all_known lost table ->
      shows (each_pick visit seen items table fuel)
            (forall front x after, items = front ++ x :: after ->
               Q (rev_append front seen) x after))
      as general.
    { induction items as [|item items IH]; intros seen table fuel split known; cbn [each_pick].
      - split; [assumption | now intros []].
      - eapply shows_next; [now apply visits|]. intros ? ? ? here.
        eapply shows_so; [now apply IH|]. intros later [|] x after [= -> ->]; simpl; auto. }
    intros table fuel known. eapply shows_so; [now apply general|].
    intros each before x after split. rewrite rev_append_rev in split. apply each in split.
    now rewrite <- rev_alt, rev_involutive in split.
  Qed.

  Lemma require_lost_shows ns ps rs ws b budget table fuel :
    fine b ps rs ws -> to_Z budget <= limit -> all_known lost table ->
    shows (require_lost (State ns ps rs ws) b budget table fuel)
          ((extent ps < bound)%nat -> ~ can_win ps rs ws (to_Z budget)).
  Proof.
    intros ok small%(fine_searchable _ _ _ _ _ ok) known. apply fine_balance in ok.
    unfold require_lost. cbn [piles closed]. destruct (fuel =? 0)%uint63; [exact I|].
    destruct short_of_supply eqn:short; [|destruct is_known eqn:found].
    - split; [assumption|]. intros _. eapply short_of_supply_lost; eassumption.
    - split; [assumption|].
      apply (is_known_true lost) in found as (? & more & <-%same_state_eq & enough & none); auto.
      intros smaller win. exact (none smaller (wins_more _ _ _ _ _ win enough)).
    - destruct search_schedule eqn:search; try exact I.
      assert (~ can_win ps rs ws (to_Z budget)) by (eapply search_schedule_lost; eassumption).
      split; [apply all_known_add; [intros _|] |]; auto.
  Qed.

  Lemma deliver_shows ns ps rs c budget : to_Z budget <= limit ->
    forall depth ws top free b table fuel,
    length depth = length ws -> 0 < to_Z free -> fine b ps ((top, free) :: rs) (c :: ws) ->
    all_known lost table ->
    shows (deliver depth ns ps rs ws c top free b budget table fuel)
          ((extent ps < bound)%nat ->
           ~ delivery (map open_of ps) (map receiver_of rs) (to_Z c) (to_Z budget)
                      (to_Z top, to_Z free) (map to_Z ws)).
  Proof.
    intros small.
    induction depth as [|? depth IH]; intros ws top free b table fuel long space ok known;
      cbn [deliver]; assert (to_Z (free - 1) = to_Z free - 1) as less by lia.
    all: eapply shows_next;
      [apply require_lost_shows; auto using fine_add_receiver, fine_unpark |].
    all: clear table fuel known; intros table fuel known not_now.
    all: assert ((extent ps < bound)%nat -> ~ wins (map open_of ps)
           ((to_Z c, to_Z free - 1) :: map receiver_of rs) (map to_Z ws) (to_Z budget))
      as not_at_once by (rewrite <- less; intros smaller win;
                         now apply (not_now smaller), can_win_add_receiver).
    - split; [assumption|]. destruct ws; [|discriminate]. intros smaller step.
      inversion step as [|? ? ? ? ? waits]; [tauto | now apply Permutation_nil_cons in waits].
    - destruct (ltbP 1 free) as [two | one].
      2: { split; [assumption|]. intros smaller step. now inversion step; [apply not_at_once|]. }
      eapply shows_so; [apply shows_each_pick with (Q := fun before w after =>
        to_Z c < to_Z w <= to_Z top -> repeats w before = false -> (extent ps < bound)%nat ->
        ~ delivery (map open_of ps) (map receiver_of rs) (to_Z c) (to_Z budget)
                   (to_Z w, to_Z (free - 1)) (map to_Z (rev_append before after))); [|assumption]|].
      + intros before w after table' fuel' -> known'. rewrite put_back in ok, long.
        destruct (_ && _) eqn:fits; [|split; [assumption | lia]].
        eapply shows_so; [apply IH | auto]; rewrite ?rev_append_permutes; auto; [lia|].
        apply fine_unpark; [assumption | now rewrite perm_swap].
      + intros each smaller step.
        inversion step as [|? ? ? ? B' waits larger _ rest]; [tauto|]. subst.
        apply pick_of in waits as (front & w' & back & -> & -> & others).
        destruct (first_of_equals w' front back) as (before & after & split & alike & first).
        apply (each _ _ _ split larger first smaller). rewrite less.
        apply (delivery_permuted _ _ _ _ _ _ _ _ _ rest); try reflexivity.
        now rewrite rev_append_permutes, <- alike.
  Qed.

  Lemma park_shows l m d ns before after rs b : forall leaving count ws budget table fuel,
    fine b (Pile leaving count l m d :: before ++ after) rs ws -> to_Z budget <= limit ->
    all_known lost table ->
    shows (park leaving count l m d ns before after rs ws b budget table fuel)
          ((1 + length (tl leaving) + 2 * length d + extent (before ++ after) < bound)%nat ->
           ~ stack_step (map to_Z leaving) (to_Z l) (to_Z m) (map to_Z d)
               (map open_of (before ++ after)) (map receiver_of rs) (map to_Z ws) (to_Z budget)).
  Proof.
    induction leaving as [|c rest IH]; intros count ws budget table fuel ok small known; cbn [park].
    { eapply shows_so; [apply require_lost_shows; now rewrite ?put_back | now rewrite !put_back]. }
    apply fine_park in ok. set (ps := rev_append before _).
    assert (ps ~= Pile rest (count - 1) l m d :: before ++ after) as stacks by apply put_back.
    eapply shows_next; [apply shows_each_pick with (Q := fun lower r higher =>
      (extent ps < bound)%nat ->
      ~ delivery (map open_of ps) (map receiver_of (rev_append lower higher)) (to_Z c) (to_Z budget)
                 (receiver_of r) (map to_Z ws)); [|assumption]|].
    - intros lower [top free] higher table' fuel' -> known'. unfold receiver_of at 2. cbn [fst snd].
      destruct (_ && _) eqn:fits.
      + apply deliver_shows; auto; [lia|]. rewrite put_back in ok.
        now rewrite stacks, rev_append_permutes.
      + split; [assumption|]. intros _ step. inversion step; lia.
    - clear table fuel known. intros table fuel known each.
      apply shows_so with (P :=
        (1 + length rest + 2 * length d + extent (before ++ after) < bound)%nat ->
        0 < to_Z budget ->
        ~ stack_step (map to_Z rest) (to_Z l) (to_Z m) (map to_Z d) (map open_of (before ++ after))
            (map receiver_of rs) (map to_Z (c :: ws)) (to_Z budget - 1)).
      + destruct (budget =? 0)%uint63 eqn:spent; [split; [assumption | lia]|].
        assert (to_Z (budget - 1) = to_Z budget - 1) as <- by lia.
        eapply shows_so; [apply IH; [now rewrite add_waiting_adds | lia | assumption]|].
        intros none smaller _ step. apply none; [destruct rest; cbn [tl length] in *; lia|].
        revert step. apply stack_step_permuted; now rewrite ?add_waiting_adds.
      + intros not_parked smaller [(r & R' & picked & step) | [? step]]; [|now apply not_parked].
        apply pick_of in picked as (lower & r' & higher & split & -> & others).
        apply (each _ _ _ split); [now rewrite stacks|].
        apply (delivery_permuted _ _ _ _ _ _ _ _ _ step); now rewrite ?stacks, ?rev_append_permutes.
  Qed.

  Lemma close_and_dig_shows p ns before after rs ws b budget table fuel :
    p_leaving p = [] -> fine b (p :: before ++ after) rs ws -> to_Z budget <= limit ->
    all_known lost table ->
    shows (close_and_dig p ns before after rs ws b budget table fuel)
          ((extent (p :: before ++ after) <= bound)%nat ->
           ~ can_win (p :: before ++ after) rs ws (to_Z budget)).
  Proof.
    intros none ok small known. unfold close_and_dig. eapply shows_next.
    { apply require_lost_shows; auto. rewrite rev_append_permutes.
      now apply fine_add_receiver, fine_close. }
    clear table fuel known. intros table fuel known not_closed.
    rewrite !rev_append_permutes in not_closed.
    apply shows_so with (P := forall level deeper, p_below p = level :: deeper ->
      (extent (p :: before ++ after) <= bound)%nat ->
      ~ can_win (dig_pile p level deeper :: before ++ after) rs ws (to_Z budget - 1)).
    - destruct (p_below p) as [|level deeper] eqn:levels; [now split|].
      destruct (budget =? 0)%uint63 eqn:spent;
        [split; [assumption | intros ? ? _ _ ?%wins_budget; lia]|].
      assert (to_Z (budget - 1) = to_Z budget - 1) as <- by lia.
      eapply shows_so;
        [apply require_lost_shows; [rewrite put_back; now apply fine_dig | lia | auto]|].
      rewrite !put_back. intros not_dug ? ? [= <- <-] smaller. apply not_dug.
      cbn [extent dig_pile p_leaving p_below] in *. rewrite none, levels in *.
      cbn [length app] in *. lia.
    - intros not_dug smaller win. unfold can_win in win. cbn [map] in win.
      unfold open_of at 1 in win. rewrite none in win.
      apply close_or_dig in win as [win | (? & ? & levels & win)].
      + apply not_closed; [cbn [extent] in smaller; lia | now apply can_win_add_receiver].
      + apply map_eq_cons in levels as (level & deeper & levels & <- & <-).
        apply (not_dug _ _ levels smaller). unfold can_win. cbn [map].
        rewrite dig_pile_open; [assumption | eapply Forall_inv, fine_piles, ok | assumption].
  Qed.

  Theorem steps_lost x b budget table fuel :
    fine b (piles x) (closed x) (waiting x) -> to_Z budget <= limit -> all_known lost table ->
    shows (require_steps_lost x b budget table fuel)
          ((extent (piles x) <= bound)%nat ->
           ~ can_win (piles x) (closed x) (waiting x) (to_Z budget)).
  Proof.
    destruct x as [ns ps rs ws]. cbn [piles closed waiting require_steps_lost].
    intros ok small known.
    pose proof (first_cleared_spec ps []) as cleared.
    destruct ps as [|p0 ps0] eqn:some; [exact I|]. rewrite <- some in *.
    destruct first_cleared as [[[before p] after]|].
    - destruct cleared as [none stacks]. cbn [app] in stacks. rewrite stacks in ok.
      eapply shows_so; [now apply close_and_dig_shows | now rewrite !stacks].
    - eapply shows_so; [apply shows_each_pick with (Q := fun before p after =>
        (extent ps <= bound)%nat -> let o := open_of p in
        ~ stack_step (leaving o) (level o) (room o) (below o) (map open_of (before ++ after))
                     (map receiver_of rs) (map to_Z ws) (to_Z budget)); [|assumption]|].
      + clear some. intros before [leaves count l m d] after table' fuel' -> known'.
        rewrite put_back in ok, cleared. apply Forall_inv in cleared.
        eapply shows_so; [now apply park_shows|]. rewrite put_back. intros none smaller. apply none.
        destruct leaves; [easy|]. cbn [extent p_leaving p_below length tl] in *. lia.
      + intros each smaller (o & others & picked & step)%park_and_deliver; [|now subst].
        apply pick_of in picked as (before & p & after & split & -> & alike).
        apply (each _ _ _ split smaller). revert step. now apply stack_step_permuted.
  Qed.
End Smaller.
