(* "Steps" of encodings/game.md: with tolls too, every win can begin with an opening. *)
From Coq Require Import List ZArith Lia Permutation Morphisms.
From Cpmp.Search.Math Require Import Game.
From Cpmp Require Import Buffer.Wins Buffer.Exchange Game.Tolls.
Import ListNotations.
Local Open Scope Z_scope.

Section Openings.
Variable slots : option Z.
Notation pays := (pays slots).
Notation toll := (toll slots).

(* The top container c of the stack goes onto a receiver, after some from the buffer. *)
Inductive delivery c rest l m d O R k : receiver -> list Z -> Prop :=
  | at_once top free B : c <= top -> 0 < free ->
      pays (Open rest l m d :: O) ((c, free - 1) :: R) B (k - toll m rest free) ->
      delivery c rest l m d O R k (top, free) B
  | after_one w top free B B' : B ~= w :: B' -> w <= top -> 0 < free ->
      delivery c rest l m d O R k (w, free - 1) B' -> delivery c rest l m d O R k (top, free) B.

Lemma delivery_fits c rest l m d O R k r B :
  delivery c rest l m d O R k r B -> c <= fst r /\ 0 < snd r.
Proof. induction 1; simpl in *; lia. Qed.

Lemma delivery_pays c rest l m d O R k r B :
  delivery c rest l m d O R k r B -> pays (Open (c :: rest) l m d :: O) (r :: R) B k.
Proof.
  induction 1 as [| ? ? ? ? ? ->]; [now apply pays_deliver | now apply pays_unpark].
Qed.

Lemma pays_parks parked rest l m d O R B k :
  pays (Open rest l m d :: O) R (parked ++ B) (k - Z.of_nat (length parked)) ->
  pays (Open (parked ++ rest) l m d :: O) R B k.
Proof.
  revert B k. induction parked as [|c parked IH]; intros B k win.
  - now rewrite Z.sub_0_r in win.
  - apply pays_park, IH. rewrite <- Permutation_middle.
    apply (pays_more _ _ _ _ _ win). cbn [length]. lia.
Qed.

Lemma pays_unparks r cs r' O R B k :
  takes r cs r' -> pays O (r' :: R) B k -> pays O (r :: R) (cs ++ B) k.
Proof. induction 1; simpl; auto using pays_unpark. Qed.

(* What is unparked was in the buffer from the start. *)
Inductive opening (O : list open) (R : list receiver) (B : list Z) (k : Z) : Prop :=
  | clears parked l m d O' :
      O ~= Open parked l m d :: O' ->
      pays (Open [] l m d :: O') R (parked ++ B) (k - Z.of_nat (length parked)) ->
      opening O R B k
  | hands_over parked c rest l m d O' r top free R' unparked B' :
      O ~= Open (parked ++ c :: rest) l m d :: O' -> R ~= r :: R' -> B ~= unparked ++ B' ->
      takes r unparked (top, free) -> c <= top -> 0 < free ->
      pays (Open rest l m d :: O') ((c, free - 1) :: R') (parked ++ B')
           (k - Z.of_nat (length parked) - toll m rest free) ->
      opening O R B k.

Lemma after_unpark c top free O R B k :
  c <= top -> 0 < free -> opening O ((c, free - 1) :: R) B k ->
  opening O ((top, free) :: R) (c :: B) k.
Proof.
  intros low space [parked l m d O' stacks win |
    parked e rest l m d O' r top' free' R' unparked B' stacks closed waiting taken ? ? win].
  - eapply clears; [eassumption|]. rewrite <- Permutation_middle. now apply pays_unpark.
  - apply two_heads in closed as [[<- closed] | (others & closed & closed')].
    + eapply hands_over with (unparked := c :: unparked); simpl; eauto using takes.
      now rewrite closed.
    + eapply hands_over with (R' := (top, free) :: others) (B' := c :: B'); try eassumption.
      * rewrite closed. constructor.
      * now rewrite <- Permutation_middle, waiting.
      * rewrite <- Permutation_middle, (perm_swap (top, free)). apply pays_unpark; auto.
        now rewrite (perm_swap (e, _)), <- closed'.
Qed.

Lemma after_park c above l m d O R B k :
  opening (Open above l m d :: O) R (c :: B) (k - 1) ->
  opening (Open (c :: above) l m d :: O) R B k.
Proof.
  intros [parked l' m' d' O' stacks win |
    parked e rest l' m' d' O' r top free R' unparked B' stacks closed waiting taken ? ? win].
  - rewrite <- Permutation_middle in win.
    apply two_heads in stacks as [[[= <- <- <- <-] stacks] | (others & stacks & stacks')].
    + eapply clears; [reflexivity|]. rewrite stacks. apply (pays_more _ _ _ _ _ win).
      cbn [length]. lia.
    + eapply clears; [rewrite stacks; apply perm_swap|]. rewrite perm_swap. apply pays_park.
      rewrite perm_swap, <- stacks'. apply (pays_more _ _ _ _ _ win). lia.
  - pose proof (Permutation_in c waiting (in_eq _ _)) as [inside | inside]%in_app_or;
      apply in_split in inside as (front & back & ->).
    + (* It could have waited in its stack and been delivered: a toll is no dearer than a park. *)
      rewrite <- app_assoc in waiting. apply Permutation_cons_app_inv in waiting.
      apply takes_app in taken as ([top' free'] & first & second).
      inversion second as [|? ? ? ? ? ? ? later]. subst.
      eapply hands_over with (parked := []) (B' := back ++ B'); [now simpl | eassumption .. |].
      cbn [app length]. rewrite stacks.
      apply (pays_unparks _ _ _ _ _ _ _ later), pays_parks, pays_deliver; auto.
      apply (pays_more _ _ _ _ _ win). pose proof (toll_range slots m above free'). lia.
    + rewrite <- !Permutation_middle in waiting, win. apply Permutation_cons_inv in waiting.
      apply two_heads in stacks as [[[= -> <- <- <-] stacks] | (others & stacks & stacks')].
      * eapply hands_over with (parked := c :: parked); [now simpl | eassumption .. |].
        rewrite stacks. apply (pays_more _ _ _ _ _ win). cbn [length]. lia.
      * eapply hands_over; [rewrite stacks; apply perm_swap | eassumption .. |].
        rewrite (perm_swap _ (Open rest _ _ _)). apply pays_park.
        rewrite (perm_swap (Open rest _ _ _)), <- stacks'. apply (pays_more _ _ _ _ _ win). lia.
Qed.

Lemma has_opening O R B k : pays O R B k -> O <> [] -> opening O R B k.
Proof.
  induction 1 as [| ? ? ? ? ? ? ? stacks closed waiting _ IH | ? ? ? ? ? ? ? ? ? move win IH |];
    intros some; [contradiction | | | auto using after_unpark].
  - destruct IH; [intros ->; now apply Permutation_sym, Permutation_nil in stacks | |].
    + eapply clears; [rewrite stacks | rewrite closed, waiting]; eassumption.
    + eapply hands_over; [rewrite stacks | rewrite closed | rewrite waiting | ..]; eassumption.
  - pose proof (pays_move _ _ _ _ _ _ _ _ _ _ move win) as whole. destruct move.
    1, 2: eapply clears; [reflexivity | now rewrite Z.sub_0_r].
    + now apply after_park, IH.
    + eapply hands_over with (parked := []) (unparked := []); cbn [app length];
        eauto using takes. now rewrite Z.sub_0_r.
Qed.

(* The stack parks some containers. Then it has none leaving, or its next is delivered. *)
Fixpoint stack_step (leaving : list Z) l m d O R B k : Prop :=
  match leaving with
  | [] => pays (Open [] l m d :: O) R B k
  | c :: rest =>
      (exists r R', R ~= r :: R' /\ delivery c rest l m d O R' k r B) \/
      stack_step rest l m d O R (c :: B) (k - 1)
  end.

Lemma stack_step_pays leaving l m d O R : forall B k,
  stack_step leaving l m d O R B k -> pays (Open leaving l m d :: O) R B k.
Proof.
  induction leaving as [|c rest IH]; simpl; intros B k; [auto|].
  intros [(r & R' & -> & ?%delivery_pays) | ?%IH]; auto using pays_park.
Qed.

Lemma delivery_permuted c rest l m d O R B O' R' B' k r :
  delivery c rest l m d O R k r B -> O ~= O' -> R ~= R' -> B ~= B' ->
  delivery c rest l m d O' R' k r B'.
Proof.
  intros step stacks closed. revert B'. induction step; intros ? waiting.
  - apply at_once; auto. now rewrite <- stacks, <- closed, <- waiting.
  - eapply after_one; [rewrite <- waiting | ..]; eauto.
Qed.

Lemma stack_step_permuted leaving l m d O O' R : O ~= O' -> forall B B' k,
  B ~= B' -> stack_step leaving l m d O R B k -> stack_step leaving l m d O' R B' k.
Proof.
  intros stacks. induction leaving as [|c rest IH]; simpl; intros B B' k waiting.
  - now rewrite stacks, waiting.
  - intros [(r & R' & closed & step) | step]; [left | right]; eauto 7 using delivery_permuted.
Qed.

Lemma stack_step_parks parked rest l m d O R : forall B k,
  stack_step rest l m d O R (parked ++ B) (k - Z.of_nat (length parked)) ->
  stack_step (parked ++ rest) l m d O R B k.
Proof.
  induction parked as [|c parked IH]; intros B k; [now rewrite Z.sub_0_r|].
  replace (k - _) with (k - 1 - Z.of_nat (length parked)) by (cbn [length]; lia).
  intros step. right. apply IH.
  revert step. apply stack_step_permuted; [reflexivity | apply Permutation_middle].
Qed.

Theorem park_and_deliver O R B k : pays O R B k -> O <> [] ->
  exists o O', O ~= o :: O' /\ stack_step (leaving o) (level o) (room o) (below o) O' R B k.
Proof.
  intros whole some. destruct (has_opening _ _ _ _ whole some) as [parked l m d O' stacks win |
    parked c rest l m d O' r top free R' unparked B' stacks closed waiting taken low space win];
    do 2 eexists; (split; [eassumption|]); cbn.
  - rewrite <- (app_nil_r parked). now apply stack_step_parks.
  - apply stack_step_parks. left. exists r, R'. split; [assumption|].
    apply delivery_permuted with (O := O') (R := R') (B := unparked ++ parked ++ B');
      [| reflexivity .. | rewrite waiting; apply Permutation_app_swap_app].
    clear closed waiting. remember (top, free) as last. induction taken; subst.
    + now apply at_once.
    + eapply after_one; simpl; auto.
Qed.

End Openings.
