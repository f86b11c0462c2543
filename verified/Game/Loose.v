(* "The loose game" of encodings/game.md: a position is no harder without its tolls and with an
   empty buffer. *)
From Coq Require Import List ZArith Lia Permutation.
From Cpmp.Search.Math Require Import Game.
From Cpmp Require Import Buffer.Wins Game.Tolls Game.Openings.
Import ListNotations.
Local Open Scope Z_scope.

Lemma tolls_dropped slots O R B k : pays slots O R B k -> pays None O R B k.
Proof.
  induction 1 as [| | ? ? ? ? ? ? ? ? ? move _ IH |].
  - now constructor.
  - eapply pays_arranged; eauto.
  - destruct move as [| | | c rest l m d top free].
    1-3: eapply pays_move; [constructor | exact IH].
    apply pays_deliver; auto. apply (pays_more _ _ _ _ _ IH).
    pose proof (toll_range slots m rest free). cbn [toll]. lia.
  - now apply pays_unpark.
Qed.

(* A higher level and more room do no harm. With tolls, more room could. *)
Lemma better_receiver top free high wide O R B k : top <= high -> free <= wide ->
  pays None O ((top, free) :: R) B k -> pays None O ((high, wide) :: R) B k.
Proof.
  enough (forall all, pays None O all B k -> forall top free high wide R,
            all ~= (top, free) :: R -> top <= high -> free <= wide ->
            pays None O ((high, wide) :: R) B k) by eauto.
  clear. induction 1 as [| ? ? ? ? ? ? ? stacks closed waiting _ IH | ? ? ? ? ? ? ? ? ? move _ IH |
                         ? ? ? ? ? ? ? ? ? _ IH]; intros level space high wide others alike ? ?.
  - now constructor.
  - rewrite stacks, waiting. apply (IH level space); auto. now rewrite <- closed.
  - destruct move.
    1, 3: eapply pays_move; [constructor | now apply (IH level space)].
    + eapply pays_move; [constructor|]. rewrite perm_swap. apply (IH level space); auto.
      rewrite alike. constructor.
    + apply two_heads in alike as [[[= -> ->] alike] | (third & alike & ->)].
      * apply pays_deliver; [lia .. |]. apply (IH c (space - 1)); [now rewrite alike | lia ..].
      * rewrite perm_swap. apply pays_deliver; auto. rewrite perm_swap.
        apply (IH level space); auto. rewrite alike. constructor.
  - apply two_heads in alike as [[[= -> ->] alike] | (third & alike & ->)].
    + apply pays_unpark; [lia .. |]. apply (IH c (space - 1)); [now rewrite alike | lia ..].
    + rewrite perm_swap. apply pays_unpark; auto. rewrite perm_swap.
      apply (IH level space); auto. rewrite alike. constructor.
Qed.

(* Leave the container's unpark out of a win. Its receiver is then better from there on. *)
Theorem forgetting w O R B k : pays None O R (w :: B) k -> pays None O R B k.
Proof.
  enough (forall all, pays None O R all k -> forall B, all ~= w :: B -> pays None O R B k) by eauto.
  clear. induction 1 as [| ? ? ? ? ? ? ? stacks closed waiting _ IH | ? ? ? ? ? ? ? ? ? move _ IH |
                         ? ? ? ? ? ? ? ? ? win IH]; intros others alike.
  - now apply Permutation_nil_cons in alike.
  - rewrite stacks, closed. apply IH. now rewrite <- waiting.
  - destruct move; (eapply pays_move; [now constructor | apply IH]); auto.
    rewrite alike. constructor.
  - apply two_heads in alike as [[-> <-] | (third & alike & ->)].
    + revert win. apply better_receiver; lia.
    + apply pays_unpark; auto.
Qed.

Theorem loosening slots O R B k : pays slots O R B k -> pays None O R [] k.
Proof. intros win%tolls_dropped. induction B; eauto using forgetting. Qed.

(* Whatever is unparked before a delivery, the loose game does as well with the delivery alone. *)
Theorem loose_delivery slots c rest l m d O R k r B : delivery slots c rest l m d O R k r B ->
  pays None (Open rest l m d :: O) ((c, snd r - 1) :: R) [] k.
Proof.
  induction 1 as [top free B _ _ win%loosening | w top free B B' _ _ _ _ IH]; cbn [snd] in *.
  - apply (pays_more _ _ _ _ _ win). pose proof (toll_range slots m rest free). lia.
  - revert IH. apply better_receiver; lia.
Qed.
