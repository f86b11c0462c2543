(* When each container moves, and where it lies. The piles of Labels.v come down to four facts:
   only a top container moves, a move changes the stack, no stack is too high, and each stack
   ends sorted. *)
From Coq Require Import List Bool ZArith Lia ZifyBool Sorted Permutation.
From Cpmp Require Import Sat.Counts Sat.Frame Sat.Labels.
Import ListNotations.

(* The first time before n that passes the test, or else n. *)
Fixpoint earliest (test : nat -> bool) (n : nat) : nat :=
  match n with
  | 0 => 0
  | S n => if earliest test n <? n then earliest test n else if test n then n else S n
  end.

Lemma earliest_spec test n :
  earliest test n <= n /\ (earliest test n < n -> test (earliest test n) = true) /\
  forall t, t < earliest test n -> test t = false.
Proof.
  induction n as [|n (bounded & passes & least)]; cbn [earliest]; [repeat split; lia|].
  destruct (Nat.ltb_spec (earliest test n) n); [auto|].
  destruct (test n) eqn:now; repeat split; try lia; auto; intros t early.
  - apply least. lia.
  - destruct (Nat.eq_dec t n) as [->|]; [assumption | apply least; lia].
Qed.

Lemma sorted_weaken {A} (R R' : A -> A -> Prop) l :
  (forall x y, In x l -> In y l -> R x y -> R' x y) -> StronglySorted R l -> StronglySorted R' l.
Proof.
  intros implies sorted. induction sorted as [|x l sorted IH top]; constructor.
  - auto with datatypes.
  - rewrite Forall_forall in *. auto with datatypes.
Qed.

Lemma sorted_rev_filter (test : Z -> bool) l :
  StronglySorted Z.lt l -> StronglySorted Z.gt (rev (filter test l)).
Proof.
  induction 1 as [|x l _ IH least]; simpl; [constructor|]. destruct (test x); [simpl|assumption].
  apply (incl_Forall (incl_filter test l)), Forall_rev in least.
  induction IH as [|y m _ IH top]; simpl; repeat constructor; inversion least; subst; auto.
  apply Forall_app. repeat constructor; auto. lia.
Qed.

Section Times.
  Context {f : frame} {p : short_plan}.

  (* The time of c's first move; `the_end` if it never moves. *)
  Definition first (c : Z) : nat := earliest (fun t => mover t =? c)%Z the_end.

  (* The time of c's last move before t, or else of its first. *)
  Fixpoint placement (t : nat) (c : Z) : nat :=
    match t with 0 => first c | S t => if (mover t =? c)%Z then t else placement t c end.

  (* The stack of that placement. *)
  Definition stop (t : nat) (c : Z) : Z :=
    if placement t c <? the_end then put_on (placement t c) else home c.

  (* The stack that c is in. *)
  Definition place (t : nat) (c : Z) : Z := if first c <? t then stop t c else home c.

  (* If c and d are in one stack at time t, then c is the higher. *)
  Definition over (t : nat) (c d : Z) : Prop :=
    first c < t /\ (first d < t -> placement t d < placement t c) \/
    t <= first c /\ t <= first d /\ (d < c)%Z.

  Lemma first_spec c : first c = the_end \/ first c < the_end /\ mover (first c) = c.
  Proof.
    destruct (earliest_spec (fun t => mover t =? c)%Z the_end) as (? & ? & _). unfold first. lia.
  Qed.

  Lemma first_least t c : mover t = c -> first c <= t.
  Proof.
    destruct (earliest_spec (fun t => mover t =? c)%Z the_end) as (_ & _ & least).
    specialize (least t). unfold first. lia.
  Qed.

  Lemma first_apart c d : first c = first d -> first c < the_end -> c = d.
  Proof.
    intros same. pose proof (first_spec c). pose proof (first_spec d). rewrite same in *. lia.
  Qed.

  Lemma placement_spec t c : t <= the_end ->
    t <= first c /\ placement t c = first c \/
    first c <= placement t c < t /\ mover (placement t c) = c.
  Proof.
    induction t as [|t IH]; intros inside; cbn [placement]; [lia|].
    pose proof (first_least t c). destruct (Z.eqb_spec (mover t) c); [lia|].
    assert (first c <> t) by (intros <-; pose proof (first_spec c); lia). lia.
  Qed.

  Lemma placement_last t u c : u < t -> mover u = c -> u <= placement t c.
  Proof.
    intros early moves. induction early; cbn [placement]; destruct (mover _ =? c)%Z eqn:?; lia.
  Qed.

  Lemma placement_apart t u c d : t <= the_end -> u <= the_end ->
    placement t c = placement u d -> placement t c < the_end -> c = d.
  Proof.
    assert (moves :
      forall t c, t <= the_end -> placement t c < the_end -> mover (placement t c) = c).
    { intros v e inside. destruct (placement_spec v e inside) as [[_ ->]|]; [|tauto].
      pose proof (first_spec e). lia. }
    intros ? ? same ?. rewrite <- (moves t c), same by assumption. apply moves; lia.
  Qed.

  (* A move leaves the other containers as they are. *)
  Lemma bystander t c : t < the_end -> mover t <> c ->
    placement (S t) c = placement t c /\ first c <> t /\ place (S t) c = place t c.
  Proof.
    intros inside other. assert (first c <> t) by (intros <-; pose proof (first_spec c); lia).
    unfold place, stop. cbn [placement]. apply Z.eqb_neq in other as ->. repeat split; auto.
    now replace (first c <? S t) with (first c <? t) by lia.
  Qed.

  Lemma arrival t : t < the_end ->
    placement (S t) (mover t) = t /\ first (mover t) <= t /\ place (S t) (mover t) = put_on t.
  Proof.
    intros inside. pose proof (first_least t _ eq_refl). unfold place, stop. cbn [placement].
    rewrite Z.eqb_refl. repeat split; auto.
    now rewrite !(proj2 (Nat.ltb_lt _ _)) by lia.
  Qed.

  Lemma piles_in_order t : t <= the_end -> forall s,
    StronglySorted (over t) (pile t s) /\
    forall c, In c (pile t s) <-> is_container c /\ place t c = s.
  Proof.
    induction t as [|t IH]; intros inside s.
    { split; [|intros c; cbn [pile]; now rewrite <- in_rev, in_column]. cbn [pile].
      rewrite column_is.
      eapply sorted_weaken, sorted_rev_filter, range_sorted. unfold over. lia. }
    specialize (IH ltac:(lia)). destruct (arrival t inside) as (placed & left_home & arrived).
    destruct (legal_stacks t inside) as (_ & _ & apart).
    destruct (IH (taken_from t)) as [ordered content].
    rewrite (mover_is_top t inside) in ordered, content.
    apply StronglySorted_inv in ordered as [ordered top]. rewrite Forall_forall in top.
    destruct (proj1 (content (mover t)) (or_introl eq_refl)) as [real taken].
    (* The pile without the mover. *)
    set (rest := if (s =? taken_from t)%Z then tl (pile t s) else pile t s).
    assert (stay : forall c, In c rest <-> is_container c /\ place t c = s /\ mover t <> c).
    { intros c. unfold rest. destruct (Z.eqb_spec s (taken_from t)) as [->|].
      - specialize (content c). specialize (top c). simpl in content.
        assert (over t (mover t) c -> mover t <> c)
          by (intros higher <-; unfold over in higher; lia).
        tauto.
      - rewrite (proj2 (IH s)). intuition congruence. }
    assert (kept : StronglySorted (over (S t)) rest).
    { apply (sorted_weaken (over t)).
      - intros c d (_ & _ & C)%stay (_ & _ & D)%stay. apply bystander in C, D; auto. unfold over.
        lia.
      - unfold rest. destruct (Z.eqb_spec s (taken_from t)) as [->|]; [assumption | apply IH]. }
    replace (pile (S t) s) with (if (s =? put_on t)%Z then mover t :: rest else rest).
    2: { unfold rest. cbn [pile].
         destruct (Z.eqb_spec s (put_on t)), (Z.eqb_spec s (taken_from t)); easy || lia. }
    split.
    - destruct (s =? put_on t)%Z; [constructor|]; auto. apply Forall_forall.
      intros d (_ & _ & other)%stay. apply bystander in other; auto.
      pose proof (placement_spec t d). unfold over. lia.
    - intros c. pose proof (bystander t c inside).
      destruct (Z.eqb_spec s (put_on t)); cbn [In]; rewrite stay;
        destruct (Z.eq_dec (mover t) c) as [<-|]; lia.
  Qed.

  Lemma mover_spec t : t < the_end -> is_container (mover t) /\ place t (mover t) = taken_from t.
  Proof.
    intros inside. apply piles_in_order; [lia|]. rewrite mover_is_top by assumption. now left.
  Qed.

  Lemma stop_inside t c : is_container c -> is_stack (stop t c).
  Proof.
    intros real. unfold stop.
    destruct (Nat.ltb_spec (placement t c) the_end);
      [now apply legal_stacks | now apply home_inside].
  Qed.

  Lemma place_spec t c : first c < t /\ place t c = stop t c \/ t <= first c /\ place t c = home c.
  Proof. unfold place. destruct (Nat.ltb_spec (first c) t); auto. Qed.

  Lemma stop_unmoved t c : t <= the_end -> first c = the_end -> stop t c = home c.
  Proof.
    intros inside never. unfold stop. pose proof (placement_spec t c inside).
    destruct (Nat.ltb_spec (placement t c) the_end); lia.
  Qed.

  Lemma place_at_end c : place the_end c = stop the_end c.
  Proof.
    pose proof (place_spec the_end c). pose proof (stop_unmoved the_end c).
    pose proof (first_spec c). lia.
  Qed.

  (* Only a top container moves. *)
  Theorem top_moves t c d :
    t < the_end -> mover t = c -> is_container d -> d <> c -> place t d = place t c -> over t c d.
  Proof.
    intros inside <- real other same. destruct (mover_spec t inside) as [_ taken].
    destruct (piles_in_order t ltac:(lia) (taken_from t)) as [ordered content].
    rewrite (mover_is_top t inside) in ordered, content.
    apply StronglySorted_inv in ordered as [_ top].
    rewrite Forall_forall in top. destruct (proj2 (content d)); [lia | congruence | auto].
  Qed.

  (* A container that was put on d's stack before d's first move has moved again by then. *)
  Corollary arrived_later t c d :
    is_container c -> first c < first d < the_end -> placement t c = placement (first d) c ->
    stop t c <> home d.
  Proof.
    intros real order same. unfold stop. rewrite same. fold (stop (first d) c).
    assert (c <> d) by (intros ->; lia). pose proof (first_spec d).
    pose proof (top_moves (first d) d c). pose proof (place_spec (first d) c).
    pose proof (place_spec (first d) d). unfold over in *. lia.
  Qed.

  (* A first move changes the stack. *)
  Theorem first_move_leaves t c :
    placement t c = first c -> first c < the_end -> stop t c <> home c.
  Proof.
    intros once moves. unfold stop. rewrite once, (proj2 (Nat.ltb_lt _ _) moves).
    destruct (mover_spec _ moves) as [_ taken]. destruct (first_spec c) as [|[_ same]]; [lia|].
    rewrite same in taken. pose proof (place_spec (first c) c). pose proof (legal_stacks _ moves).
    lia.
  Qed.

  Lemma pile_length t s : t <= the_end ->
    Z.of_nat (length (pile t s)) = count (fun c => place t c =? s)%Z containers.
  Proof.
    intros inside. destruct (piles_in_order t inside s) as [ordered content].
    rewrite count_length. f_equal. apply Permutation_length, NoDup_Permutation.
    - clear content. induction ordered as [|c l _ IH top]; constructor; [|assumption].
      rewrite Forall_forall in top. intros higher%top. unfold over in higher. lia.
    - apply NoDup_filter, range_NoDup.
    - intros c. rewrite content, filter_In, in_up_to. lia.
  Qed.

  (* No stack is above the height. *)
  Theorem never_too_high t s : t <= the_end ->
    (1 <= s -> count (fun c => place t c =? s) containers <= Z.of_nat height)%Z.
  Proof.
    intros inside positive. rewrite <- pile_length by assumption. now apply inj_le, pile_fits.
  Qed.

  (* In the end, of two containers in one stack the smaller is the higher. *)
  Theorem ends_sorted c d :
    (is_container c -> is_container d -> stop the_end c = stop the_end d ->
     priority c < priority d -> over the_end c d)%Z.
  Proof.
    intros C D same smaller. set (s := stop the_end d).
    destruct (piles_in_order the_end (le_n _) s) as [ordered content].
    pose proof (pile_sorted s (proj1 (stop_inside the_end d D))) as sorted.
    assert (both : In c (pile the_end s) /\ In d (pile the_end s))
      by now rewrite !content, !place_at_end.
    clear content. induction ordered as [|e l _ IH top]; [easy|].
    cbn [map] in sorted. apply StronglySorted_inv in sorted as [sorted least].
    rewrite Forall_map in least.
    rewrite Forall_forall in top, least. destruct both as [[->|C'] [->|D']]; auto; [lia|].
    apply least in C'. lia.
  Qed.

  (* A container moves only after those above it. *)
  Theorem upper_first c d :
    is_container d -> home d = home c -> (c < d)%Z -> first c < the_end -> first d < first c.
  Proof.
    intros real same above moves. pose proof (first_spec c). pose proof (top_moves (first c) c d).
    pose proof (place_spec (first c) c). pose proof (place_spec (first c) d). unfold over in *. lia.
  Qed.
End Times.
