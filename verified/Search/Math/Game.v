(* "The buffer game" of encodings/search.md: positions, moves, and winning within a budget. *)
From Coq Require Import List ZArith Lia Sorted Permutation.
From Cpmp Require Import Statement Base.Good.
Import ListNotations.
Local Open Scope Z_scope.

(* An open stack, seen from the top of the containers that it keeps. *)
Record open := Open {
  leaving : list Z;  (* from the top down *)
  level : Z;         (* the rank of the top kept container, or the ground's level *)
  room : Z;          (* the height less `keep` *)
  below : list Z;    (* the level after each further dig, down to the stack's floor *)
}.

Definition leavers (o : open) : Z := Z.of_nat (length (leaving o)).

(* A level, and room. *)
Definition receiver := (Z * Z)%type.

Record position := Position { opens : list open; receivers : list receiver; buffer : list Z }.

(* The three lists are multisets. *)
Definition same (p q : position) : Prop :=
  Permutation (opens p) (opens q) /\ Permutation (receivers p) (receivers q) /\
  Permutation (buffer p) (buffer q).

(* The moves of the first stack, receiver and waiting container, each with its cost. *)
Inductive game_move : position -> Z -> position -> Prop :=
  | move_dig l m next deeper O R B :
      game_move (Position (Open [] l m (next :: deeper) :: O) R B) 1
                (Position (Open [l] next (m + 1) deeper :: O) R B)
  | move_close l m deeper O R B :
      game_move (Position (Open [] l m deeper :: O) R B) 0 (Position O ((l, m) :: R) B)
  | move_park c rest l m deeper O R B :
      game_move (Position (Open (c :: rest) l m deeper :: O) R B) 1
                (Position (Open rest l m deeper :: O) R (c :: B))
  | move_deliver c rest l m deeper top free O R B : c <= top -> 0 < free ->
      game_move (Position (Open (c :: rest) l m deeper :: O) ((top, free) :: R) B) 0
                (Position (Open rest l m deeper :: O) ((c, free - 1) :: R) B)
  | move_unpark c top free O R B : c <= top -> 0 < free ->
      game_move (Position O ((top, free) :: R) (c :: B)) 0 (Position O ((c, free - 1) :: R) B).

Inductive winnable : position -> Z -> Prop :=
  | won R budget : 0 <= budget -> winnable (Position [] R []) budget
  | won_after p arranged cost next budget :
      same p arranged -> game_move arranged cost next -> winnable next (budget - cost) ->
      winnable p budget.

(* What is kept is sorted, and the stack is not above the height. *)
Definition open_ok (o : open) : Prop :=
  Sorted Z.le (level o :: below o) /\ Z.of_nat (length (leaving o)) <= room o.

Definition position_ok (p : position) : Prop :=
  Forall open_ok (opens p) /\ Forall (fun r => 0 <= snd r) (receivers p).

(* The stack `top ++ bottom`, of which at most `bottom` stays. Its floor is 0. *)
Definition open_stack (height : nat) (ground : Z) (top bottom : stack) : open :=
  Open top (hd ground bottom) (Z.of_nat height - Z.of_nat (length bottom))
    (tl (bottom ++ [ground])).

Definition start_stack (height : nat) (ground : Z) (s : stack) : open :=
  open_stack height ground (firstn (bad s) s) (skipn (bad s) s).

Definition start (height : nat) (ground : Z) (b : bay) : position :=
  Position (map (start_stack height ground) b) [] [].

Lemma same_refl p : same p p.
Proof. now repeat split. Qed.

Lemma same_sym p q : same p q -> same q p.
Proof. intros (O & R & B). repeat split; now symmetry. Qed.

Lemma same_trans p q r : same p q -> same q r -> same p r.
Proof. intros (O & R & B) (O' & R' & B'). repeat split; etransitivity; eassumption. Qed.

Lemma winnable_same p q budget : same p q -> winnable q budget -> winnable p budget.
Proof.
  intros alike win. destruct win as [R budget | q arranged cost next budget arranges move win].
  - destruct p as [O R' B], alike as (none & _ & empty). simpl in *.
    apply Permutation_sym, Permutation_nil in none, empty. subst. now constructor.
  - exact (won_after _ _ _ _ _ (same_trans _ _ _ alike arranges) move win).
Qed.

Lemma winnable_move p cost next budget :
  game_move p cost next -> winnable next (budget - cost) -> winnable p budget.
Proof. apply won_after, same_refl. Qed.

(* Monotonicity: more budget does no harm. *)
Lemma winnable_more p budget more : winnable p budget -> budget <= more -> winnable p more.
Proof.
  intros win. revert more. induction win as [|? ? ? ? ? alike move _ IH]; intros more enough.
  - constructor. lia.
  - apply (won_after _ _ _ _ _ alike move), IH. lia.
Qed.

Lemma winnable_budget p budget : winnable p budget -> 0 <= budget.
Proof. induction 1 as [|? ? ? ? ? _ move]; [|destruct move]; lia. Qed.

Lemma same_ok p q : same p q -> position_ok p -> position_ok q.
Proof. intros (O & R & _) [stacks rooms]. split; [now rewrite <- O | now rewrite <- R]. Qed.

Lemma move_ok p cost next : game_move p cost next -> position_ok p -> position_ok next.
Proof.
  unfold position_ok. destruct 1; cbn [opens receivers]; rewrite !Forall_cons_iff;
    unfold open_ok; cbn [leaving level room below snd length]; intuition try lia.
  eapply Sorted_inv; eassumption.
Qed.

Lemma open_stack_levels height ground top bottom :
  let o := open_stack height ground top bottom in level o :: below o = bottom ++ [ground].
Proof. now destruct bottom. Qed.

Lemma open_stack_ok height ground top bottom :
  Sorted Z.le bottom -> Forall (fun c => c <= ground) bottom ->
  (length top + length bottom <= height)%nat -> open_ok (open_stack height ground top bottom).
Proof.
  intros ordered low short. split; [rewrite open_stack_levels | simpl; lia]. clear short.
  induction ordered as [|c s _ IH first]; [repeat constructor|].
  apply Forall_cons_iff in low as [? ?]. simpl. constructor; [auto|].
  destruct first; now constructor.
Qed.
