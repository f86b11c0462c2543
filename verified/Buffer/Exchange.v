(* "A position that can be won has a win that begins with a step": the exchange arguments of the
   rule `buffer` in encodings/search.md. *)
From Coq Require Import List ZArith Lia Permutation Morphisms.
From Cpmp.Search.Math Require Import Game.
From Cpmp Require Import Buffer.Wins.
Import ListNotations.
Local Open Scope Z_scope.

(** The first kind. A stack with nothing leaving closes or is dug. That is its next move, and
    making it early hinders no other. *)

Definition closes_or_is_dug l m d O R B k : Prop :=
  wins O ((l, m) :: R) B k \/
  exists next deeper, d = next :: deeper /\ wins (Open [l] next (m + 1) deeper :: O) R B (k - 1).

Lemma closes_or_is_dug_permuted l m d O R B O' R' B' k :
  O ~= O' -> R ~= R' -> B ~= B' ->
  closes_or_is_dug l m d O' R' B' k -> closes_or_is_dug l m d O R B k.
Proof.
  intros stacks closed waiting [win | (next & deeper & -> & win)];
    [left | right; exists next, deeper]; now rewrite stacks, closed, waiting.
Qed.

Lemma hinders_no_other l m d O R B cost O' R' B' k :
  game_move (Position O R B) cost (Position O' R' B') ->
  closes_or_is_dug l m d O' R' B' (k - cost) -> closes_or_is_dug l m d O R B k.
Proof.
  intros move [win | (next & deeper & -> & win)].
  - left. exact (wins_beside [] [_] _ _ _ _ _ _ _ _ move win).
  - right. exists next, deeper. split; [reflexivity|].
    apply (wins_beside [_] [] _ _ _ _ _ _ _ _ move). apply (wins_more _ _ _ _ _ win). lia.
Qed.

Theorem close_or_dig l m d O R B k :
  wins (Open [] l m d :: O) R B k -> closes_or_is_dug l m d O R B k.
Proof.
  enough (forall all, wins all R B k ->
          forall O, all ~= Open [] l m d :: O -> closes_or_is_dug l m d O R B k) by eauto.
  clear O. intros all win.
  induction win as [? ? ? ? ? ? ? stacks closed waiting IH | | ? ? ? ? ? ? ? ? move win IH]
    using wins_induction; intros others alike.
  - apply (closes_or_is_dug_permuted _ _ _ _ _ _ _ _ _ _ (Permutation_refl _) closed waiting), IH.
    now rewrite <- stacks.
  - now apply Permutation_nil_cons in alike.
  - inversion move; subst.
    (* An unpark is no stack's move. *)
    5: { eapply hinders_no_other; [now constructor | now apply IH]. }
    all: apply two_heads in alike as [[equal alike] | (third & alike & alike')]; try discriminate.
    (* The move is this stack's own. *)
    1: { injection equal as -> -> <-. right. do 2 eexists. rewrite <- alike. eauto. }
    2: { injection equal as -> -> ->. left. now rewrite <- alike, <- (Z.sub_0_r k). }
    (* It is another's. *)
    all: eapply closes_or_is_dug_permuted; [exact alike' | reflexivity | reflexivity |].
    all: eapply hinders_no_other; [now constructor | apply IH; rewrite alike; auto using perm_swap].
Qed.

(** The second kind. *)

(* A receiver takes these containers, one after another. *)
Inductive takes : receiver -> list Z -> receiver -> Prop :=
  | takes_none r : takes r [] r
  | takes_one c cs top free r :
      c <= top -> 0 < free -> takes (c, free - 1) cs r -> takes (top, free) (c :: cs) r.

Lemma takes_app r cs ds r'' :
  takes r (cs ++ ds) r'' <-> exists r', takes r cs r' /\ takes r' ds r''.
Proof.
  split.
  - revert r. induction cs as [|c cs IH]; intros r all; [eauto using takes|].
    inversion all as [|? ? ? ? ? ? ? rest]. subst.
    apply IH in rest as (r' & ? & ?). eauto using takes.
  - intros (r' & first & second). induction first; simpl; auto using takes.
Qed.

Lemma takes_falling r cs r' : takes r cs r' -> Forall (fun c => c <= fst r) cs.
Proof.
  induction 1 as [|? ? ? ? ? ? _ _ IH]; constructor; [assumption|].
  revert IH. apply Forall_impl. simpl. lia.
Qed.

Lemma wins_unparks r cs r' O R B k :
  takes r cs r' -> wins O (r' :: R) B k -> wins O (r :: R) (cs ++ B) k.
Proof. induction 1; simpl; auto using wins_unpark. Qed.

Lemma wins_parks parked rest l m d O R B k :
  wins (Open rest l m d :: O) R (parked ++ B) (k - Z.of_nat (length parked)) ->
  wins (Open (parked ++ rest) l m d :: O) R B k.
Proof.
  revert B k. induction parked as [|c parked IH]; intros B k win.
  - now rewrite Z.sub_0_r in win.
  - apply wins_park, IH. rewrite <- Permutation_middle.
    apply (wins_more _ _ _ _ _ win). cbn [length]. lia.
Qed.

(* How a win can begin. What is unparked was in the buffer from the start. *)
Inductive opening (O : list open) (R : list receiver) (B : list Z) (k : Z) : Prop :=
  | clears parked l m d O' :
      O ~= Open parked l m d :: O' ->
      wins (Open [] l m d :: O') R (parked ++ B) (k - Z.of_nat (length parked)) ->
      opening O R B k
  | delivers parked c rest l m d O' r r' R' unparked B' :
      O ~= Open (parked ++ c :: rest) l m d :: O' -> R ~= r :: R' -> B ~= unparked ++ B' ->
      takes r (unparked ++ [c]) r' ->
      wins (Open rest l m d :: O') (r' :: R') (parked ++ B') (k - Z.of_nat (length parked)) ->
      opening O R B k.

Lemma opening_permuted O R B O' R' B' k :
  O ~= O' -> R ~= R' -> B ~= B' -> opening O' R' B' k -> opening O R B k.
Proof.
  intros stacks closed waiting [].
  - eapply clears; [rewrite stacks | rewrite closed, waiting]; eassumption.
  - eapply delivers; [rewrite stacks | rewrite closed | rewrite waiting | |]; eassumption.
Qed.

(* An unpark joins the unparks onto its receiver, or can follow the step. *)
Lemma after_unpark c top free O R B k :
  c <= top -> 0 < free -> opening O ((c, free - 1) :: R) B k ->
  opening O ((top, free) :: R) (c :: B) k.
Proof.
  intros low space [parked l m d O' stacks win |
                    parked e rest l m d O' r r' R' unparked B' stacks closed waiting taken win].
  - eapply clears; [eassumption|]. rewrite <- Permutation_middle. now apply wins_unpark.
  - apply two_heads in closed as [[<- closed] | (others & closed & closed')].
    + eapply delivers with (unparked := c :: unparked); simpl; eauto using takes.
      now rewrite closed.
    + eapply delivers with (R' := (top, free) :: others) (B' := c :: B'); try eassumption.
      * rewrite closed. constructor.
      * now rewrite <- Permutation_middle, waiting.
      * rewrite <- Permutation_middle, (perm_swap _ r'). apply wins_unpark; auto.
        now rewrite (perm_swap r'), <- closed'.
Qed.

(* A park joins the parks from its stack, or can follow the step; unless the step unparks it. *)
Lemma after_park c above l m d O R B k :
  opening (Open above l m d :: O) R (c :: B) (k - 1) ->
  opening (Open (c :: above) l m d :: O) R B k.
Proof.
  intros [parked l' m' d' O' stacks win |
          parked e rest l' m' d' O' r r' R' unparked B' stacks closed waiting taken win].
  - rewrite <- Permutation_middle in win.
    apply two_heads in stacks as [[[= <- <- <- <-] stacks] | (others & stacks & stacks')].
    + eapply clears; [reflexivity|]. rewrite stacks. apply (wins_more _ _ _ _ _ win).
      cbn [length]. lia.
    + eapply clears; [rewrite stacks; apply perm_swap|]. rewrite perm_swap. apply wins_park.
      rewrite perm_swap, <- stacks'. apply (wins_more _ _ _ _ _ win). lia.
  - pose proof (Permutation_in c waiting (in_eq _ _)) as [inside | inside]%in_app_or;
      apply in_split in inside as (front & back & ->).
    + (* It could have waited in its stack and been delivered, which is cheaper. *)
      rewrite <- app_assoc in waiting, taken. apply Permutation_cons_app_inv in waiting.
      change (takes r (front ++ [c] ++ back ++ [e]) r') in taken. rewrite app_assoc in taken.
      apply takes_app in taken as (r1 & first & (r2 & second & last)%takes_app).
      eapply delivers with (parked := []) (B' := back ++ B'); [now simpl | eassumption .. |].
      simpl. rewrite stacks. apply (wins_unparks _ _ _ _ _ _ _ second), wins_parks.
      inversion last as [|? ? ? ? ? ? ? none]. inversion none. subst.
      apply wins_deliver; auto. apply (wins_more _ _ _ _ _ win). lia.
    + rewrite <- !Permutation_middle in waiting, win. apply Permutation_cons_inv in waiting.
      apply two_heads in stacks as [[[= -> <- <- <-] stacks] | (others & stacks & stacks')].
      * eapply delivers with (parked := c :: parked); [now simpl | eassumption .. |].
        rewrite stacks. apply (wins_more _ _ _ _ _ win). cbn [length]. lia.
      * eapply delivers; [rewrite stacks; apply perm_swap | eassumption .. |].
        rewrite (perm_swap _ (Open rest _ _ _)). apply wins_park.
        rewrite (perm_swap (Open rest _ _ _)), <- stacks'. apply (wins_more _ _ _ _ _ win). lia.
Qed.

Lemma has_opening O R B k : wins O R B k -> O <> [] -> opening O R B k.
Proof.
  induction 1 as [? ? ? ? ? ? ? stacks closed waiting IH | | ? ? ? ? ? ? ? ? move win IH]
    using wins_induction; intros some; [|contradiction|].
  - apply (opening_permuted _ _ _ _ _ _ _ stacks closed waiting), IH.
    intros ->. now apply Permutation_sym, Permutation_nil in stacks.
  - pose proof (winnable_move _ _ _ _ move win) as whole. inversion move; subst.
    1, 2: eapply clears; [reflexivity | now rewrite Z.sub_0_r].
    + now apply after_park, IH.
    + eapply delivers with (parked := []) (unparked := []); simpl; eauto using takes.
    + rewrite Z.sub_0_r in IH. auto using after_unpark.
Qed.

(* Container c goes onto receiver r, after some larger ones from the buffer, and the rest is won. *)
Inductive delivery (O : list open) (R : list receiver) (c k : Z) : receiver -> list Z -> Prop :=
  | at_once top free B :
      c <= top -> 0 < free -> wins O ((c, free - 1) :: R) B k -> delivery O R c k (top, free) B
  | after_larger w top free B B' :
      B ~= w :: B' -> c < w <= top -> 1 < free -> delivery O R c k (w, free - 1) B' ->
      delivery O R c k (top, free) B.

Lemma delivery_permuted O R B O' R' B' c k r :
  delivery O R c k r B -> O ~= O' -> R ~= R' -> B ~= B' -> delivery O' R' c k r B'.
Proof.
  intros step stacks closed. revert B'. induction step; intros ? waiting.
  - apply at_once; auto. now rewrite <- stacks, <- closed, <- waiting.
  - eapply after_larger; [rewrite <- waiting | ..]; eauto.
Qed.

(* An unpark of the rank that is delivered can follow the delivery, by swapping the two. *)
Lemma equal_ranks_swap O R c k r' B unparked : wins O (r' :: R) B k ->
  forall r, takes r (unparked ++ [c]) r' -> delivery O R c k r (unparked ++ B).
Proof.
  intros win. induction unparked as [|w unparked IH]; intros r taken;
    inversion taken as [|? ? top free ? low space rest]; subst.
  - inversion rest. subst. now apply at_once.
  - pose proof (takes_falling _ _ _ rest) as [lower last%Forall_inv]%Forall_app. simpl in *.
    destruct (Z.eq_dec w c) as [->|].
    + apply at_once; auto. rewrite Permutation_app_comm, Permutation_middle.
      rewrite Permutation_app_comm, (Permutation_cons_append unparked).
      exact (wins_unparks _ _ _ _ _ _ _ rest win).
    + eapply after_larger; auto; [lia|]. destruct unparked; inversion rest; lia.
Qed.

(* The stack parks some containers. Then it has none leaving, or its next is delivered. *)
Fixpoint stack_step (leaving : list Z) l m d O R B k : Prop :=
  match leaving with
  | [] => wins (Open [] l m d :: O) R B k
  | c :: rest =>
      (exists r R', R ~= r :: R' /\ delivery (Open rest l m d :: O) R' c k r B) \/
      (0 < k /\ stack_step rest l m d O R (c :: B) (k - 1))
  end.

Lemma stack_step_permuted leaving l m d O O' R : O ~= O' -> forall B B' k,
  B ~= B' -> stack_step leaving l m d O R B k -> stack_step leaving l m d O' R B' k.
Proof.
  intros stacks. induction leaving as [|c rest IH]; simpl; intros B B' k waiting.
  - now rewrite stacks, waiting.
  - intros [(r & R' & closed & step) | [? step]]; [left | right]; eauto 7 using delivery_permuted.
Qed.

Lemma stack_step_parks parked rest l m d O R : forall B k,
  0 <= k - Z.of_nat (length parked) ->
  stack_step rest l m d O R (parked ++ B) (k - Z.of_nat (length parked)) ->
  stack_step (parked ++ rest) l m d O R B k.
Proof.
  induction parked as [|c parked IH]; intros B k; [now rewrite Z.sub_0_r|].
  replace (k - _) with (k - 1 - Z.of_nat (length parked)) by (cbn [length]; lia).
  intros enough step. right. split; [lia|]. apply IH; [assumption|].
  revert step. apply stack_step_permuted; [reflexivity | apply Permutation_middle].
Qed.

Theorem park_and_deliver O R B k : wins O R B k -> O <> [] ->
  exists o O', O ~= o :: O' /\ stack_step (leaving o) (level o) (room o) (below o) O' R B k.
Proof.
  intros whole some. destruct (has_opening _ _ _ _ whole some)
    as [parked l m d O' stacks win |
        parked c rest l m d O' r r' R' unparked B' stacks closed waiting taken win];
    do 2 eexists; (split; [eassumption|]); pose proof (wins_budget _ _ _ _ win); cbn.
  - rewrite <- (app_nil_r parked). now apply stack_step_parks.
  - apply stack_step_parks; [assumption|]. left. exists r, R'. split; [assumption|].
    eapply delivery_permuted; [eapply equal_ranks_swap; eassumption | reflexivity .. |].
    rewrite waiting. apply Permutation_app_swap_app.
Qed.
