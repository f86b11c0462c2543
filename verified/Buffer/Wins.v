(* Wins of the buffer game, in a form that lets moves be exchanged: the three multisets are apart,
   and `rewrite` may permute each. *)
From Coq Require Import List ZArith Lia Permutation Morphisms.
From Cpmp.Search.Math Require Import Game.
Import ListNotations.
Local Open Scope Z_scope.

Infix "~=" := Permutation (at level 70).

Definition wins (O : list open) (R : list receiver) (B : list Z) (k : Z) : Prop :=
  winnable (Position O R B) k.

#[export] Instance wins_permuted :
  Proper (@Permutation _ ==> @Permutation _ ==> @Permutation _ ==> eq ==> iff) wins.
Proof.
  intros O O' ? R R' ? B B' ? k ? <-. split; apply winnable_same; now repeat split.
Qed.

(* Two ways to take one item from a multiset take the same, or leave each other's. *)
Lemma two_heads {A} (x y : A) X Y :
  x :: X ~= y :: Y -> (x = y /\ X ~= Y) \/ exists Z, X ~= y :: Z /\ Y ~= x :: Z.
Proof.
  intros alike. destruct (Permutation_vs_cons_inv alike) as ([|z front] & back & [= -> ->]).
  - left. eauto using Permutation_cons_inv.
  - right. exists (front ++ back). rewrite <- Permutation_middle in *. split; [reflexivity|].
    rewrite perm_swap in alike. symmetry. eauto using Permutation_cons_inv.
Qed.

Lemma wins_more O R B k more : wins O R B k -> k <= more -> wins O R B more.
Proof. apply winnable_more. Qed.

Lemma wins_budget O R B k : wins O R B k -> 0 <= k.
Proof. apply winnable_budget. Qed.

Lemma wins_dig l m next deeper O R B k :
  wins (Open [l] next (m + 1) deeper :: O) R B (k - 1) ->
  wins (Open [] l m (next :: deeper) :: O) R B k.
Proof. apply winnable_move. constructor. Qed.

Lemma wins_park c rest l m d O R B k :
  wins (Open rest l m d :: O) R (c :: B) (k - 1) -> wins (Open (c :: rest) l m d :: O) R B k.
Proof. apply winnable_move. constructor. Qed.

Lemma free_move p next k : game_move p 0 next -> winnable next k -> winnable p k.
Proof. intros move win. apply (winnable_move _ _ _ _ move). now rewrite Z.sub_0_r. Qed.

Lemma wins_close l m d O R B k : wins O ((l, m) :: R) B k -> wins (Open [] l m d :: O) R B k.
Proof. apply free_move. constructor. Qed.

Lemma wins_deliver c rest l m d top free O R B k :
  c <= top -> 0 < free -> wins (Open rest l m d :: O) ((c, free - 1) :: R) B k ->
  wins (Open (c :: rest) l m d :: O) ((top, free) :: R) B k.
Proof. intros ? ?. apply free_move. now constructor. Qed.

Lemma wins_unpark c top free O R B k :
  c <= top -> 0 < free -> wins O ((c, free - 1) :: R) B k -> wins O ((top, free) :: R) (c :: B) k.
Proof. intros ? ?. apply free_move. now constructor. Qed.

(* A move is still there when there are further stacks and receivers. *)
Lemma wins_beside stacks closed O R B cost O' R' B' k :
  game_move (Position O R B) cost (Position O' R' B') ->
  wins (stacks ++ O') (closed ++ R') B' (k - cost) -> wins (stacks ++ O) (closed ++ R) B k.
Proof.
  intros move. rewrite !(Permutation_app_comm stacks), !(Permutation_app_comm closed).
  apply winnable_move. inversion move; now constructor.
Qed.

(* Induction on a win, for a property that the order of the lists does not affect. *)
Lemma wins_induction (P : list open -> list receiver -> list Z -> Z -> Prop) :
  (forall O R B O' R' B' k, O ~= O' -> R ~= R' -> B ~= B' -> P O' R' B' k -> P O R B k) ->
  (forall R k, 0 <= k -> P [] R [] k) ->
  (forall O R B cost O' R' B' k,
     game_move (Position O R B) cost (Position O' R' B') ->
     wins O' R' B' (k - cost) -> P O' R' B' (k - cost) -> P O R B k) ->
  forall O R B k, wins O R B k -> P O R B k.
Proof.
  intros permuted finished moved.
  enough (all : forall p k, winnable p k -> P (opens p) (receivers p) (buffer p) k)
    by (intros O R B k; apply (all (Position O R B))).
  induction 1 as [|p [] cost [] k (? & ? & ?)]; simpl in *; eauto.
Qed.

(* "Receivers without room are dropped." *)
Lemma full_receiver top O R B k : wins O ((top, 0) :: R) B k -> wins O R B k.
Proof.
  enough (forall all, wins O all B k -> forall R, all ~= (top, 0) :: R -> wins O R B k) by eauto.
  clear R. intros all win.
  induction win as [O all B O' all' B' k stacks closed waiting IH | | ? ? ? ? ? ? ? ? move _ IH]
    using wins_induction; intros rest alike.
  - rewrite stacks, waiting. apply IH. now rewrite <- closed.
  - now constructor.
  - inversion move; subst; rewrite ?Z.sub_0_r in IH.
    + now apply wins_dig, IH.
    + apply wins_close, IH. rewrite alike. constructor.
    + now apply wins_park, IH.
    + apply two_heads in alike as [[[= _ ->] _] | (others & alike & ->)]; [lia|].
      apply wins_deliver, IH; auto. rewrite alike. constructor.
    + apply two_heads in alike as [[[= _ ->] _] | (others & alike & ->)]; [lia|].
      apply wins_unpark, IH; auto. rewrite alike. constructor.
Qed.
