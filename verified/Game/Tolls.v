(* "The game with tolls" of encodings/game.md: the buffer game, in which a delivery costs 1 if the
   two stacks have more free slots than the whole bay. The loose game has no tolls. *)
From Coq Require Import List ZArith Lia Permutation Morphisms.
From Cpmp.Search.Math Require Import Game.
From Cpmp Require Import Buffer.Wins.
Import ListNotations.
Local Open Scope Z_scope.

Section Tolls.
Variable slots : option Z.  (* the free slots of the bay, or None in the loose game *)

(* For a stack with room m, where `rest` leaves after the container; and a receiver's room. *)
Definition toll (m : Z) (rest : list Z) (free : Z) : Z :=
  match slots with
  | Some slots => if slots <? m - Z.of_nat (S (length rest)) + free then 1 else 0
  | None => 0
  end.

Lemma toll_range m rest free : 0 <= toll m rest free <= 1.
Proof. unfold toll. destruct slots; [destruct (_ <? _)|]; lia. Qed.

(* A move of one stack, its cost, and what becomes of the stack, the receivers and the buffer. *)
Inductive stack_move :
    open -> list receiver -> list Z -> Z -> list open -> list receiver -> list Z -> Prop :=
  | digs l m next deeper R B :
      stack_move (Open [] l m (next :: deeper)) R B 1 [Open [l] next (m + 1) deeper] R B
  | closes l m d R B : stack_move (Open [] l m d) R B 0 [] ((l, m) :: R) B
  | parks c rest l m d R B : stack_move (Open (c :: rest) l m d) R B 1 [Open rest l m d] R (c :: B)
  | delivers c rest l m d top free R B : c <= top -> 0 < free ->
      stack_move (Open (c :: rest) l m d) ((top, free) :: R) B (toll m rest free)
                 [Open rest l m d] ((c, free - 1) :: R) B.

Inductive pays : list open -> list receiver -> list Z -> Z -> Prop :=
  | pays_nothing R k : 0 <= k -> pays [] R [] k
  | pays_arranged O R B O' R' B' k :
      O ~= O' -> R ~= R' -> B ~= B' -> pays O' R' B' k -> pays O R B k
  | pays_move o O R B cost os R' B' k :
      stack_move o R B cost os R' B' -> pays (os ++ O) R' B' (k - cost) -> pays (o :: O) R B k
  | pays_unpark c top free O R B k :
      c <= top -> 0 < free -> pays O ((c, free - 1) :: R) B k ->
      pays O ((top, free) :: R) (c :: B) k.

#[global] Instance pays_permuted :
  Proper (@Permutation _ ==> @Permutation _ ==> @Permutation _ ==> eq ==> iff) pays.
Proof. intros O O' ? R R' ? B B' ? k ? <-. split; now apply pays_arranged. Qed.

Lemma pays_more O R B k : pays O R B k -> forall more, k <= more -> pays O R B more.
Proof.
  induction 1 as [| | ? ? ? ? ? ? ? ? ? move _ IH |]; intros more enough.
  - constructor. lia.
  - eapply pays_arranged; eauto.
  - apply (pays_move _ _ _ _ _ _ _ _ _ move), IH. lia.
  - apply pays_unpark; auto.
Qed.

(* Without its tolls, a win is one of the buffer game. So it has a schedule. *)
Lemma tolls_waived O R B k : pays O R B k -> wins O R B k.
Proof.
  induction 1 as [| ? ? ? ? ? ? ? stacks closed waiting | ? ? ? ? ? ? ? ? ? move _ IH |].
  - now constructor.
  - now rewrite stacks, closed, waiting.
  - destruct move as [| | | c rest l m d top free].
    + now apply wins_dig.
    + apply wins_close. now rewrite Z.sub_0_r in IH.
    + now apply wins_park.
    + apply wins_deliver; auto. apply (wins_more _ _ _ _ _ IH).
      pose proof (toll_range m rest free). lia.
  - now apply wins_unpark.
Qed.

Lemma pays_budget O R B k : pays O R B k -> 0 <= k.
Proof. now intros ?%tolls_waived%wins_budget. Qed.

Lemma pays_park c rest l m d O R B k :
  pays (Open rest l m d :: O) R (c :: B) (k - 1) -> pays (Open (c :: rest) l m d :: O) R B k.
Proof. apply (pays_move _ _ _ _ _ [_]). constructor. Qed.

Lemma pays_deliver c rest l m d top free O R B k : c <= top -> 0 < free ->
  pays (Open rest l m d :: O) ((c, free - 1) :: R) B (k - toll m rest free) ->
  pays (Open (c :: rest) l m d :: O) ((top, free) :: R) B k.
Proof. intros ? ?. apply (pays_move _ _ _ _ _ [_]). now constructor. Qed.

Lemma full_receiver top O R B k : pays O ((top, 0) :: R) B k -> pays O R B k.
Proof.
  enough (forall all, pays O all B k -> forall R, all ~= (top, 0) :: R -> pays O R B k) by eauto.
  clear R.
  induction 1 as [| ? ? ? ? ? ? ? stacks closed waiting _ IH | ? ? ? ? ? ? ? ? ? move _ IH |];
    intros others alike.
  - now constructor.
  - rewrite stacks, waiting. apply IH. now rewrite <- closed.
  - destruct move.
    1, 3: eapply pays_move; [constructor | now apply IH].
    + eapply pays_move; [constructor | apply IH]. rewrite alike. constructor.
    + apply two_heads in alike as [[[= _ ->] _] | (third & alike & ->)]; [lia|].
      apply pays_deliver, IH; auto. rewrite alike. constructor.
  - apply two_heads in alike as [[[= _ ->] _] | (third & alike & ->)]; [lia|].
    apply pays_unpark, IHpays; auto. rewrite alike. constructor.
Qed.

(** A stack's next move can be settled first, since the others' moves do not depend on it. *)

(* Stacks, receivers and waiting containers that may take a stack's place, at some cost. *)
Definition replaced (may : list open -> list receiver -> list Z -> Z -> Prop) O R B k : Prop :=
  exists os rs ws cost, may os rs ws cost /\ pays (os ++ O) (rs ++ R) (ws ++ B) (k - cost).

Lemma move_beside rs ws o R B cost os R' B' O k :
  stack_move o R B cost os R' B' -> pays (os ++ O) (rs ++ R') (ws ++ B') (k - cost) ->
  pays (o :: O) (rs ++ R) (ws ++ B) k.
Proof.
  rewrite !(Permutation_app_comm rs), !(Permutation_app_comm ws). intros move. apply pays_move.
  destruct move; now constructor.
Qed.

Lemma next_move may o :
  (forall O R B cost os R' B' k,
     stack_move o R B cost os R' B' -> pays (os ++ O) R' B' (k - cost) -> replaced may O R B k) ->
  forall O R B k, pays (o :: O) R B k -> replaced may O R B k.
Proof.
  intros own.
  enough (forall all R B k, pays all R B k -> forall O, all ~= o :: O -> replaced may O R B k)
    by eauto.
  induction 1 as [| ? ? ? ? ? ? ? stacks closed waiting _ IH | ? ? ? ? ? moved ? ? ? move win IH |
                  ? ? ? ? ? ? ? ? ? _ IH]; intros others alike.
  - now apply Permutation_nil_cons in alike.
  - rewrite stacks in alike. destruct (IH _ alike) as (os & rs & ws & price & ? & win).
    exists os, rs, ws, price. now rewrite closed, waiting.
  - apply two_heads in alike as [[-> alike] | (third & alike & alike')].
    + rewrite alike in win. eauto.
    + destruct (IH (moved ++ third)) as (os & rs & ws & price & ? & rest).
      { now rewrite alike, Permutation_middle. }
      exists os, rs, ws, price. split; [assumption|]. rewrite alike', <- Permutation_middle.
      apply (move_beside _ _ _ _ _ _ _ _ _ _ _ move). rewrite Permutation_app_swap_app.
      apply (pays_more _ _ _ _ rest). lia.
  - destruct (IH _ alike) as (os & rs & ws & price & ? & rest). exists os, rs, ws, price.
    rewrite <- !Permutation_middle in *. auto using pays_unpark.
Qed.

Theorem close_or_dig l m d O R B k : pays (Open [] l m d :: O) R B k ->
  pays O ((l, m) :: R) B k \/
  exists next deeper, d = next :: deeper /\ pays (Open [l] next (m + 1) deeper :: O) R B (k - 1).
Proof.
  intros win.
  apply (next_move (fun os rs ws cost => stack_move (Open [] l m d) [] [] cost os rs ws)) in win.
  - destruct win as (os & rs & ws & cost & move & win). inversion move; subst; [eauto|].
    left. now rewrite Z.sub_0_r in win.
  - intros * move rest. inversion move; subst; do 4 eexists; (split; [now constructor | exact rest]).
Qed.

(* "Lifting": a leaving container is no worse off in the buffer, if it gets there for nothing. *)
Theorem lifting c rest l m d O R B k :
  pays (Open (c :: rest) l m d :: O) R B k -> pays (Open rest l m d :: O) R (c :: B) k.
Proof.
  intros win.
  apply (next_move (fun os rs ws cost => (os, rs, ws, cost) = ([Open rest l m d], [], [c], 0)))
    in win.
  - destruct win as (? & ? & ? & ? & [= -> -> -> ->] & win). now rewrite Z.sub_0_r in win.
  - intros * move later. do 4 eexists. split; [reflexivity|]. inversion move; subst.
    + apply (pays_more _ _ _ _ later). lia.
    + apply pays_unpark; auto. apply (pays_more _ _ _ _ later).
      pose proof (toll_range m rest free). lia.
Qed.

End Tolls.
