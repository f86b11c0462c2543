(* A valid plan with slack at most K wins the buffer game. The proof follows the plan, and sees
   each real stack as a stack of the game with some containers of the buffer on top. *)
From Coq Require Import List ZArith Lia Sorted Permutation.
From Cpmp Require Import Statement Base.Bays Base.Good.
From Cpmp.Search.Math Require Import Sums Game Arranged LeastHeight.
Import ListNotations.

(* The stack with a floor: it may be dug at most n times. *)
Definition with_digs (n : nat) (o : open) : open :=
  Open (leaving o) (level o) (room o) (firstn n (below o)).

Section Following.
Variables (height : nat) (ground : Z).

(* The buffer's containers that lie on a stack, and the stack beneath them. *)
Definition view := (list Z * (open + receiver))%type.

Definition closed (s : stack) : open + receiver :=
  inr (hd ground s, Z.of_nat height - Z.of_nat (length s))%Z.

(* The view suits a stack of which `low` containers never move. *)
Inductive agrees (low : nat) (s : stack) : view -> Prop :=
  | agrees_open guests top bottom n :
      s = guests ++ top ++ bottom -> low <= length bottom <= low + n ->
      agrees low s (guests, inl (with_digs n (open_stack height ground top bottom)))
  | agrees_closed guests bottom :
      s = guests ++ bottom -> low = length bottom -> agrees low s (guests, closed bottom).

Definition viewed (views : list view) : position :=
  Position (flat_map (fun v => match snd v with inl o => [o] | inr _ => [] end) views)
           (flat_map (fun v => match snd v with inl _ => [] | inr r => [r] end) views)
           (flat_map fst views).

(* Winning in so many moves: one for each container yet to be placed, and the budget. *)
Definition wins_in (moves : Z) (p : position) : Prop :=
  winnable p (moves - total leavers (opens p) - Z.of_nat (length (buffer p))).

Lemma wins_in_same moves p q : same p q -> wins_in moves q -> wins_in moves p.
Proof.
  unfold wins_in. intros alike. pose proof alike as (-> & _ & ->%Permutation_length).
  now apply winnable_same.
Qed.

Lemma wins_in_permuted moves views views' :
  Permutation views views' -> wins_in moves (viewed views') -> wins_in moves (viewed views).
Proof. intros order. apply wins_in_same. repeat split; now apply Permutation_flat_map. Qed.

(* Makes a move of the game, and leaves the position after it to be won. *)
Local Ltac play move win :=
  eapply winnable_move; [apply move; assumption|];
  eapply winnable_more; [exact win|]; unfold leavers; cbn -[Z.of_nat Z.add Z.sub]; lia.

(* A stack in which nothing will move any more closes. *)
Lemma closes s v moves views :
  agrees (length s) s v ->
  wins_in moves (viewed (([], closed s) :: views)) -> wins_in moves (viewed (v :: views)).
Proof.
  intros [guests top bottom n -> low | guests bottom -> low] win; rewrite !app_length in low.
  - destruct guests, top; simpl in low; try lia. play move_close win.
  - destruct guests; [exact win | simpl in low; lia].
Qed.

(* The view loses its top container c, to the buffer or to a receiver, in one move of the plan. *)
Definition gives (c : Z) (v v' : view) : Prop :=
  (forall moves guests beneath views,
     wins_in moves (viewed (v' :: (c :: guests, beneath) :: views)) ->
     wins_in (moves + 1) (viewed (v :: (guests, beneath) :: views))) /\
  (forall moves top free views, (c <= top)%Z -> (0 < free)%Z ->
     wins_in moves (viewed (([], inr (c, free - 1)%Z) :: v' :: views)) ->
     wins_in (moves + 1) (viewed (([], inr (top, free)) :: v :: views))).

Lemma guest_gives c guests beneath : gives c (c :: guests, beneath) (guests, beneath).
Proof.
  split.
  - intros moves others under views win. eapply wins_in_same in win.
    + eapply winnable_more; [exact win | lia].
    + repeat split; try reflexivity. apply Permutation_middle.
  - intros moves top free views low space win. play move_unpark win.
Qed.

Lemma leaving_gives c rest l m deeper :
  gives c ([], inl (Open (c :: rest) l m deeper)) ([], inl (Open rest l m deeper)).
Proof.
  split.
  - intros moves others under views win. play move_park win.
  - intros moves top free views low space win. play move_deliver win.
Qed.

Lemma dug_gives c m next deeper :
  gives c ([], inl (Open [] c m (next :: deeper))) ([], inl (Open [] next (m + 1) deeper)).
Proof.
  destruct (leaving_gives c [] next (m + 1) deeper) as [parked delivered]. split.
  - intros moves others under views win%parked. play move_dig win.
  - intros moves top free views low space win%(delivered _ top); auto. play move_dig win.
Qed.

Lemma top_leaves low c s v :
  agrees low (c :: s) v -> low <= length s -> exists v', agrees low s v' /\ gives c v v'.
Proof.
  intros [[|d guests] top bottom n parts range | [|d guests] bottom parts range] short.
  - destruct top as [|d top]; simpl in parts.
    + subst bottom. destruct n as [|n]; simpl in range; [lia|].
      exists ([], inl (with_digs n (open_stack height ground [] s))).
      split; [constructor; [reflexivity | lia]|].
      unfold with_digs, open_stack. cbn [leaving level room below hd tl app length].
      replace (_ - Z.of_nat (length s))%Z with (Z.of_nat height - Z.of_nat (S (length s)) + 1)%Z
        by lia.
      destruct s; apply dug_gives.
    + injection parts as <- ->.
      exists ([], inl (with_digs n (open_stack height ground top bottom))).
      split; [now constructor | apply leaving_gives].
  - injection parts as <- ->. eexists. split; [|apply guest_gives]. now constructor.
  - simpl in parts. subst. simpl in short. lia.
  - injection parts as <- ->. eexists. split; [|apply guest_gives]. now constructor.
Qed.

(* A move of c from the first stack to the second, where `low` containers are then to stay. *)
Lemma follows_move c v v' t w low :
  gives c v v' -> agrees (Nat.min (length t) low) t w -> low <= S (length t) -> length t < height ->
  (length t < low -> (c <= hd ground t)%Z) ->
  exists w', agrees low (c :: t) w' /\ forall moves views,
    wins_in moves (viewed (v' :: w' :: views)) -> wins_in (moves + 1) (viewed (v :: w :: views)).
Proof.
  intros [parked delivered] target short space ordered.
  destruct (le_lt_dec low (length t)) as [again | last].
  - rewrite Nat.min_r in target by assumption. exists (c :: fst w, snd w).
    split; [destruct target; subst; now constructor | destruct w; intros; now apply parked].
  - rewrite Nat.min_l in target by lia. exists ([], closed (c :: t)).
    split; [constructor; simpl; [reflexivity | lia]|]. intros moves views win.
    apply (wins_in_permuted _ _ _ (perm_swap _ _ _)), (closes _ _ _ _ target), delivered;
      [auto | lia |].
    apply (wins_in_permuted _ _ _ (perm_swap _ _ _)).
    replace (_ - 1)%Z with (Z.of_nat height - Z.of_nat (length (c :: t)))%Z by (cbn [length]; lia).
    exact win.
Qed.

Lemma all_close views : Forall (fun v => exists s, agrees (length s) s v) views ->
  forall done, opens (viewed done) = [] -> buffer (viewed done) = [] ->
  wins_in 0 (viewed (views ++ done)).
Proof.
  induction 1 as [|v views [s still] _ IH]; intros done none empty.
  - simpl app. destruct (viewed done). simpl in *. subst. now constructor.
  - apply (closes _ _ _ _ still), (wins_in_permuted _ _ _ (Permutation_middle _ _ _)). now apply IH.
Qed.

Lemma follows_plan plan : forall b (views : nat -> view),
  sorts height b plan -> (forall c, In c (concat b) -> c <= ground)%Z ->
  (forall i, i < length b -> agrees (least_height height b plan i) (stack_at b i) (views i)) ->
  wins_in (Z.of_nat (length plan)) (viewed (map views (seq 0 (length b)))).
Proof.
  induction plan as [|[from to] plan IH]; intros b views valid low agree.
  - rewrite <- (app_nil_r (map _ _)). apply all_close; try reflexivity.
    apply Forall_map, Forall_forall. intros i [_ inside]%in_seq. eexists. now apply agree.
  - destruct valid as (next & legal & valid). cbn [least_height] in agree. rewrite legal in agree.
    setoid_rewrite <- (step_containers _ _ _ _ legal) in low.
    apply step_moved in legal as [c [F T apart space width source target others]].
    pose proof (least_height_le height next plan) as short.
    pose proof (agree from F) as giver. rewrite source, Nat.min_r in giver by (simpl; auto).
    apply top_leaves in giver as (v' & agree_from & given); [|auto].
    destruct (follows_move _ _ _ _ _ _ given (agree to T)) as (w' & agree_to & follow); auto.
    { specialize (short to). now rewrite target in short. }
    { intros stays.
      apply (least_height_sorted _ _ _ _ [] _ valid target), Sorted_inv in stays as [_ first].
      destruct first; [|assumption]. apply low, in_concat. exists (stack_at next to).
      split; [apply nth_In; congruence | rewrite target; apply in_eq]. }
    destruct (two_first _ _ _ F T apart) as [rest order].
    apply (wins_in_permuted _ _ _ (Permutation_map _ order)).
    cbn [length map]. rewrite Nat2Z.inj_succ. apply follow.
    set (after i := if i =? from then v' else if i =? to then w' else views i).
    replace (v' :: w' :: map views rest) with (map after (from :: to :: rest)).
    + apply (wins_in_permuted _ _ _ (Permutation_map _ (Permutation_sym order))).
      rewrite <- width. apply IH; auto. intros i inside. unfold after.
      destruct (Nat.eqb_spec i from) as [->|]; [assumption|].
      destruct (Nat.eqb_spec i to) as [->|]; [now rewrite target|].
      rewrite width in inside. apply agree in inside.
      now rewrite <- others, Nat.min_r in inside by auto.
    + unfold after. simpl. rewrite !Nat.eqb_refl. destruct (Nat.eqb_spec to from); [congruence|].
      do 2 f_equal. apply map_ext_in. intros k inside.
      now apply (two_apart _ _ _ _ order) in inside as [->%Nat.eqb_neq ->%Nat.eqb_neq].
Qed.

(* The open stack keeps at least the `low` containers of s, and its floor is not above them. *)
Definition allows (low : nat) (s : stack) (o : open) : Prop :=
  exists top bottom n, s = top ++ bottom /\ low <= length bottom <= low + n /\
    o = with_digs n (open_stack height ground top bottom).

Theorem plan_wins_above_floors b plan stacks :
  sorts height b plan -> (forall c, In c (concat b) -> c <= ground)%Z -> length stacks = length b ->
  (forall i o, nth_error stacks i = Some o ->
     allows (least_height height b plan i) (stack_at b i) o) ->
  winnable (Position stacks [] []) (Z.of_nat (length plan) - total leavers stacks).
Proof.
  intros valid low width allowed. set (none := Open [] 0 0 []).
  assert (wins_in (Z.of_nat (length plan)) (Position stacks [] [])) as win;
    [|eapply winnable_more; [exact win | simpl; lia]].
  replace (Position stacks [] []) with (viewed (map (fun o => ([], inl o)) stacks)).
  - rewrite <- (map_nth_seq stacks none), map_map, width. apply follows_plan; auto.
    intros i inside. rewrite <- width in inside.
    destruct (allowed i _ (nth_error_nth' _ none inside))
      as (top & bottom & n & parts & range & ->).
    now constructor.
  - clear. unfold viewed. f_equal; induction stacks; simpl; congruence.
Qed.

Lemma start_leavers b :
  total leavers (map (start_stack height ground) b) = Z.of_nat (badly_placed b).
Proof.
  unfold badly_placed. induction b as [|s b IH]; [reflexivity|].
  simpl. rewrite IH. unfold leavers. simpl. rewrite firstn_length_le by apply bad_le_length. lia.
Qed.

Theorem plan_wins (b : bay) plan :
  (forall c, In c (concat b) -> c <= ground)%Z -> sorts height b plan ->
  winnable (start height ground b) (Z.of_nat (length plan) - Z.of_nat (badly_placed b)).
Proof.
  intros low valid.
  rewrite <- start_leavers.
  apply (plan_wins_above_floors b); auto using map_length. intros i o found.
  rewrite nth_error_map in found. destruct (nth_error b i) as [s|] eqn:at_i; [|discriminate].
  injection found as <-. apply (nth_error_nth _ _ []) in at_i. change (stack_at b i = s) in at_i.
  pose proof (least_height_good _ _ _ i valid) as stays. rewrite at_i in *. unfold good in stays.
  exists (firstn (bad s) s), (skipn (bad s) s), (length s).
  split; [now rewrite firstn_skipn|]. split; [rewrite skipn_length; lia|].
  unfold with_digs. rewrite (firstn_all2 (below _)); [reflexivity|].
  pose proof (f_equal (@length Z)
      (open_stack_levels height ground (firstn (bad s) s) (skipn (bad s) s))) as levels.
  rewrite app_length, skipn_length in levels. cbn [length] in levels. lia.
Qed.

End Following.
