(* "The tier rule" of encodings/game.md: a real plan wins the game without paying a toll. The proof
   follows the plan, with the views of PlanWins.v. *)
From Coq Require Import List ZArith Lia Sorted Permutation.
From Cpmp Require Import Statement Base.Bays Base.Good.
From Cpmp.Search.Math Require Import Sums Game Arranged LeastHeight PlanWins.
From Cpmp Require Import Game.Tolls.
Import ListNotations.

Definition free_slots (height : nat) (b : bay) : nat :=
  list_sum (map (fun s : stack => height - length s) b).

Lemma two_stacks_free height b from to : from < length b -> to < length b -> from <> to ->
  height - length (stack_at b from) + (height - length (stack_at b to)) <= free_slots height b.
Proof.
  intros F T apart. destruct (two_first _ _ _ F T apart) as [rest order]. unfold free_slots.
  rewrite <- (stacks_in_order b) at 3. rewrite order. simpl. lia.
Qed.

Lemma step_free height b m next : step height b m = Some next -> fits height b ->
  free_slots height next = free_slots height b.
Proof.
  destruct m as [from to]. intros legal low. unfold free_slots.
  pose proof (step_sum (fun s => height - length s) _ _ _ _ _ legal) as sum.
  apply step_moved in legal as [c [_ _ _ space _ source target _]].
  rewrite fits_at in low. specialize (low from). cbv beta in sum. rewrite source, target in *.
  cbn [length] in *. lia.
Qed.

Section Following.
Variables (height : nat) (ground slots : Z).
Notation agrees := (agrees height ground).
Notation closed := (closed height ground).

(* The views can be won in so many moves. *)
Definition pays_in (moves : Z) (views : list view) : Prop :=
  let p := viewed views in
  pays (Some slots) (opens p) (receivers p) (buffer p)
       (moves - total leavers (opens p) - Z.of_nat (length (buffer p))).

Lemma pays_in_permuted moves views views' :
  Permutation views views' -> pays_in moves views' -> pays_in moves views.
Proof. unfold pays_in. cbn [viewed opens receivers buffer]. now intros ->. Qed.

Local Ltac finish win :=
  apply (pays_more _ _ _ _ _ win); unfold leavers, PlanWins.closed; cbn -[Z.of_nat Z.add Z.sub toll];
  repeat (rewrite ?app_length; cbn [length]); lia.

Lemma closes_when_still s v moves views : agrees (length s) s v ->
  pays_in moves (([], closed s) :: views) -> pays_in moves (v :: views).
Proof.
  intros [guests top bottom n -> low | guests bottom -> low] win; rewrite !app_length in low.
  - destruct guests, top; simpl in low; try lia. eapply pays_move; [apply Tolls.closes | finish win].
  - destruct guests; [exact win | simpl in low; lia].
Qed.

(* As `gives`, for a real stack with `spare` free slots. *)
Definition yields (c spare : Z) (v v' : view) : Prop :=
  (forall moves guests beneath views,
     pays_in moves (v' :: (c :: guests, beneath) :: views) ->
     pays_in (moves + 1) (v :: (guests, beneath) :: views)) /\
  (forall moves top free views, (c <= top)%Z -> (0 < free <= slots - spare)%Z ->
     pays_in moves (([], inr (c, free - 1)%Z) :: v' :: views) ->
     pays_in (moves + 1) (([], inr (top, free)) :: v :: views)).

Lemma guest_yields c spare guests beneath : yields c spare (c :: guests, beneath) (guests, beneath).
Proof.
  split.
  - intros moves others under views win.
    eapply pays_arranged; [reflexivity | reflexivity | apply Permutation_middle | finish win].
  - intros moves top free views low [space _] win. apply pays_unpark; auto. finish win.
Qed.

Lemma leaving_yields c spare rest l m d : (m - Z.of_nat (S (length rest)) <= spare)%Z ->
  yields c spare ([], inl (Open (c :: rest) l m d)) ([], inl (Open rest l m d)).
Proof.
  intros tier. split.
  - intros moves others under views win. apply pays_park. finish win.
  - intros moves top free views low [space few] win. apply pays_deliver; auto.
    unfold toll. rewrite (proj2 (Z.ltb_ge _ _)) by lia. finish win.
Qed.

Lemma dug_yields c spare m next deeper : (m <= spare)%Z ->
  yields c spare ([], inl (Open [] c m (next :: deeper))) ([], inl (Open [] next (m + 1) deeper)).
Proof.
  intros tier. destruct (leaving_yields c spare [] next (m + 1) deeper) as [parked delivered];
    [cbn [length]; lia|]. split.
  - intros moves others under views win%parked. eapply pays_move; [apply digs | finish win].
  - intros moves top free views low space win%(delivered _ top); auto.
    eapply pays_move; [apply digs | finish win].
Qed.

Lemma top_yields low c s v : agrees low (c :: s) v -> low <= length s ->
  exists v', agrees low s v' /\ yields c (Z.of_nat height - Z.of_nat (S (length s))) v v'.
Proof.
  intros [[|d guests] top bottom n parts range | [|d guests] bottom parts range] short.
  2, 4: injection parts as <- ->; eexists; (split; [|apply guest_yields]); now constructor.
  2: simpl in parts; subst; simpl in short; lia.
  destruct top as [|d top]; simpl in parts.
  - subst bottom. destruct n as [|n]; simpl in range; [lia|].
    exists ([], inl (with_digs n (open_stack height ground [] s))).
    split; [constructor; [reflexivity | lia]|].
    unfold with_digs, open_stack. cbn [leaving level room below hd tl app length].
    replace (_ - Z.of_nat (length s))%Z with (Z.of_nat height - Z.of_nat (S (length s)) + 1)%Z
      by lia.
    destruct s; now apply dug_yields.
  - injection parts as <- ->. exists ([], inl (with_digs n (open_stack height ground top bottom))).
    split; [now constructor | apply leaving_yields].
    cbn [open_stack room]. rewrite app_length. lia.
Qed.

Lemma pays_for_move c spare v v' t w low :
  yields c spare v v' -> agrees (Nat.min (length t) low) t w -> low <= S (length t) ->
  (0 < Z.of_nat height - Z.of_nat (length t) <= slots - spare)%Z ->
  (length t < low -> (c <= hd ground t)%Z) ->
  exists w', agrees low (c :: t) w' /\ forall moves views,
    pays_in moves (v' :: w' :: views) -> pays_in (moves + 1) (v :: w :: views).
Proof.
  intros [parked delivered] target short space ordered.
  destruct (le_lt_dec low (length t)) as [again | last].
  - rewrite Nat.min_r in target by assumption. exists (c :: fst w, snd w).
    split; [destruct target; subst; now constructor | destruct w; intros; now apply parked].
  - rewrite Nat.min_l in target by lia. exists ([], closed (c :: t)).
    split; [constructor; simpl; [reflexivity | lia]|]. intros moves views win.
    apply (pays_in_permuted _ _ _ (perm_swap _ _ _)), (closes_when_still _ _ _ _ target), delivered;
      auto.
    apply (pays_in_permuted _ _ _ (perm_swap _ _ _)).
    replace (_ - 1)%Z with (Z.of_nat height - Z.of_nat (length (c :: t)))%Z by (cbn [length]; lia).
    exact win.
Qed.

Lemma all_still views : Forall (fun v => exists s, agrees (length s) s v) views ->
  forall done, opens (viewed done) = [] -> buffer (viewed done) = [] -> pays_in 0 (views ++ done).
Proof.
  induction 1 as [|v views [s still] _ IH]; intros done none empty.
  - unfold pays_in. cbn [app]. rewrite none, empty. now constructor.
  - apply (closes_when_still _ _ _ _ still), (pays_in_permuted _ _ _ (Permutation_middle _ _ _)).
    now apply IH.
Qed.

Lemma pays_for_plan plan : forall b (views : nat -> view),
  sorts height b plan -> (forall c, In c (concat b) -> c <= ground)%Z ->
  fits height b -> (Z.of_nat (free_slots height b) <= slots)%Z ->
  (forall i, i < length b -> agrees (least_height height b plan i) (stack_at b i) (views i)) ->
  pays_in (Z.of_nat (length plan)) (map views (seq 0 (length b))).
Proof.
  induction plan as [|[from to] plan IH]; intros b views valid low inside_height few agree.
  - rewrite <- (app_nil_r (map _ _)). apply all_still; try reflexivity.
    apply Forall_map, Forall_forall. intros i [_ inside]%in_seq. eexists. now apply agree.
  - destruct valid as (next & legal & valid). cbn [least_height] in agree. rewrite legal in agree.
    setoid_rewrite <- (step_containers _ _ _ _ legal) in low.
    pose proof (step_free _ _ _ _ legal inside_height) as as_free.
    apply (step_fits _ _ _ _ legal) in inside_height.
    apply step_moved in legal as [c [F T apart space width source target others]].
    pose proof (two_stacks_free height _ _ _ F T apart) as tier. rewrite source in tier.
    pose proof (least_height_le height next plan) as short.
    pose proof (agree from F) as giver. rewrite source, Nat.min_r in giver by (simpl; auto).
    apply top_yields in giver as (v' & agree_from & given); [|auto].
    destruct (pays_for_move _ _ _ _ _ _ _ given (agree to T)) as (w' & agree_to & follow).
    { specialize (short to). now rewrite target in short. }
    { cbn [length] in tier. lia. }
    { intros stays.
      apply (least_height_sorted _ _ _ _ [] _ valid target), Sorted_inv in stays as [_ first].
      destruct first; [|assumption]. apply low, in_concat. exists (stack_at next to).
      split; [apply nth_In; congruence | rewrite target; apply in_eq]. }
    destruct (two_first _ _ _ F T apart) as [rest order].
    apply (pays_in_permuted _ _ _ (Permutation_map _ order)).
    cbn [length map]. rewrite Nat2Z.inj_succ. apply follow.
    set (after i := if i =? from then v' else if i =? to then w' else views i).
    replace (v' :: w' :: map views rest) with (map after (from :: to :: rest)).
    + apply (pays_in_permuted _ _ _ (Permutation_map _ (Permutation_sym order))).
      rewrite <- width. apply IH; auto; [lia|]. intros i inside. unfold after.
      destruct (Nat.eqb_spec i from) as [->|]; [assumption|].
      destruct (Nat.eqb_spec i to) as [->|]; [now rewrite target|].
      rewrite width in inside. apply agree in inside.
      now rewrite <- others, Nat.min_r in inside by auto.
    + unfold after. simpl. rewrite !Nat.eqb_refl. destruct (Nat.eqb_spec to from); [congruence|].
      do 2 f_equal. apply map_ext_in. intros k inside.
      now apply (two_apart _ _ _ _ order) in inside as [->%Nat.eqb_neq ->%Nat.eqb_neq].
Qed.

Lemma start_agrees low s : low <= good s -> agrees low s ([], inl (start_stack height ground s)).
Proof.
  intros stays. set (o := start_stack height ground s).
  replace o with (with_digs (length s + length (below o)) o)
    by (unfold with_digs; rewrite firstn_all2 by lia; reflexivity).
  constructor; [now rewrite firstn_skipn | rewrite skipn_length; unfold good in stays; lia].
Qed.

Theorem tier_rule (b : bay) plan :
  sorts height b plan -> (forall c, In c (concat b) -> c <= ground)%Z ->
  fits height b -> (Z.of_nat (free_slots height b) <= slots)%Z ->
  pays (Some slots) (map (start_stack height ground) b) [] []
       (Z.of_nat (length plan) - Z.of_nat (badly_placed b)).
Proof.
  intros valid low short few. set (view_of s := ([], inl (start_stack height ground s)) : view).
  assert (pays_in (Z.of_nat (length plan)) (map view_of b)) as win.
  { rewrite <- (stacks_in_order b), map_map. apply pays_for_plan; auto.
    intros i _. now apply start_agrees, least_height_good. }
  unfold pays_in in win. replace (viewed _) with (start height ground b) in win.
  - cbn [start opens receivers buffer length] in win. rewrite start_leavers in win.
    now rewrite Z.sub_0_r in win.
  - clear. unfold start, viewed. f_equal; induction b; simpl; congruence.
Qed.

End Following.
