(* What the bound of a shift claims, for one crane. This file stands alone. Cranes share no block,
   so their bounds add up. Times are in milliseconds, and rows and tiers count from 0. *)
From Coq Require Import List ZArith Bool.
Import ListNotations.
Open Scope Z_scope.

Definition stack := list Z.  (* priorities, top first; a smaller one leaves earlier *)
Definition bay := nat -> stack.  (* by row *)
Definition move := (nat * nat)%type.  (* from a row, to a row *)
Definition place := (Z * Z)%type.  (* a block, and a bay's number in it *)
Definition yard := place -> bay.

Record times := {
  start : nat -> Z;  (* from the lane to a row *)
  empty : nat -> nat -> Z;
  loaded : nat -> nat -> Z;
  pick : nat -> Z;  (* from a tier *)
  drop : nat -> Z
}.

Record terminal := {
  bays : list place;  (* those that the crane works *)
  open_rows : place -> list nat;
  height : place -> nat;
  times_at : place -> times;
  overlap : place -> place -> Prop;  (* two different bays share ground *)
  stop : Z;
  per_bay : Z;
  change_block : Z;
  due : Z  (* the last priority that is due *)
}.

Fixpoint sum {A} (f : A -> Z) (l : list A) : Z :=
  match l with [] => 0 | x :: rest => f x + sum f rest end.

(* A rehandle is a container above one that is due, and that leaves strictly before it. *)
Definition buries (due c : Z) (below : stack) : bool :=
  existsb (fun d => (d <=? due) && (d <? c)) below.

Fixpoint rehandles (due : Z) (s : stack) : Z :=
  match s with [] => 0 | c :: below => Z.b2z (buries due c below) + rehandles due below end.

Definition can (height : nat) (rows : list nat) (b : bay) (m : move) : Prop :=
  let (s, t) := m in In s rows /\ In t rows /\ s <> t /\ b s <> [] /\ (length (b t) < height)%nat.

Definition after (b : bay) (m : move) : bay :=
  fun r => if Nat.eqb r (fst m) then tl (b r)
           else if Nat.eqb r (snd m) then hd 0 (b (fst m)) :: b r else b r.

Definition handling (c : times) (b : bay) (m : move) : Z :=
  let (s, t) := m in pick c (length (tl (b s))) + loaded c s t + drop c (length (b t)).

Definition same_place (p q : place) : bool := (fst p =? fst q) && (snd p =? snd q).

Definition moved (y : yard) (p : place) (m : move) : yard :=
  fun q => if same_place q p then after (y q) m else y q.

Section Lists.
Variable T : terminal.
Notation crane_list := (list (place * move)).

Fixpoint possible (y : yard) (l : crane_list) : Prop :=
  match l with
  | [] => True
  | (p, m) :: rest =>
      In p (bays T) /\ can (height T p) (open_rows T p) (y p) m /\ possible (moved y p m) rest
  end.

(* Two bays never take the same ground. *)
Definition takes (l : crane_list) (p : place) (row : nat) : Prop := exists s, In (p, (s, row)) l.
Definition peaceful (l : crane_list) : Prop :=
  forall p q row, overlap T p q -> takes l p row -> ~ takes l q row.

Definition way (p q : place) : Z :=
  if fst p =? fst q then per_bay T * Z.abs (snd p - snd q) else change_block T.

(* To row s of bay p, from the bay and the row of the last drop. Each visit starts from the lane. *)
Definition approach (last : option (place * nat)) (p : place) (s : nat) : Z :=
  match last with
  | None => stop T + start (times_at T p) s
  | Some (q, t) =>
      if same_place q p then empty (times_at T p) t s
      else way q p + stop T + start (times_at T p) s
  end.

Fixpoint duration (last : option (place * nat)) (y : yard) (l : crane_list) : Z :=
  match l with
  | [] => 0
  | (p, m) :: rest =>
      approach last p (fst m) + handling (times_at T p) (y p) m
      + duration (Some (p, snd m)) (moved y p m) rest
  end.

Fixpoint final (y : yard) (l : crane_list) : yard :=
  match l with [] => y | (p, m) :: rest => final (moved y p m) rest end.

(* The other rows never change, so they add as many before as after. *)
Definition in_open_rows (y : yard) : Z :=
  sum (fun p => sum (fun r => rehandles (due T) (y p r)) (open_rows T p)) (bays T).

Definition saves_at_most (y : yard) (milliseconds most : Z) : Prop :=
  forall l, possible y l -> peaceful l -> duration None y l <= milliseconds ->
  in_open_rows y - in_open_rows (final y l) <= most.

End Lists.

Example a_rehandle_is_not_any_badly_placed_container :
  rehandles 2 [1; 9; 2; 5; 4] = 1 /\ rehandles 4 [1; 9; 2; 5; 4] = 2.
Proof. split; reflexivity. Qed.
