(* The rule `exhaustion` of encodings/search.md: a tree of unsorted bays such that every move from
   one of them leads to a bay that is settled already, or has no schedule. *)
From Coq Require Import String List ZArith Bool.
From Cpmp Require Import Statement Base.Ints Base.Verdict.
From Cpmp.Search.Program Require Import Piles Balance Known Digging Start Moves.
Import ListNotations.
Local Open Scope uint63_scope.

(* The bytes of search.bin. *)
Record search_proof := { tree_size : int; tree_byte : int -> int }.

(* A settled bay is kept as a move from a listed one, which is far smaller than its stacks. *)
Inductive settled_bay := Root (piles : list pile) | Child (parent : list pile) (from to : nat).

Definition piles_of (key : settled_bay) : list pile :=
  match key with Root piles => piles | Child parent from to => play parent from to end.

Definition table := known settled_bay.

Definition settled (piles : list pile) (hash moves : int) (t : table) : bool :=
  is_known (fun key => same_bay (piles_of key) piles) hash moves t.

(* A check goes on with a value, or stops. *)
Inductive going (A : Type) := Going (state : A) | Refused (why : string) | TooLong.
Arguments Going {A}.
Arguments Refused {A} why%string.
Arguments TooLong {A}.

Notation "'let*' x := first 'in' second" :=
  (match first with Going x => second | Refused why => Refused why | TooLong => TooLong end)
  (at level 200, x pattern, right associativity, only parsing).

(* A move from a listed bay, whose balance is `weights`, with `moves` left after it. *)
Definition try_move (piles : list pile) (weights : balance) (moves : int) (from to : nat)
    (t : table) : going table :=
  match lift piles from to with
  | Illegal => Going t
  | Lifted c source target =>
      let child := put piles from to c source target in
      if moves <? leaving_count child then Going t
      else
        let hash := hash_bay child in
        if settled child hash moves t then Going t
        else match bay_schedule (moved_balance weights c source target) child moves with
             | Lost => Going (add_known hash moves (Child piles from to) t)
             | Scheduled =>
                 Refused "the search proof leaves out a move that counting does not exclude"
             | GaveUp => TooLong
             end
  end.

Fixpoint try_moves (piles : list pile) (weights : balance) (moves : int) (all : list (nat * nat))
    (t : table) : going table :=
  match all with
  | [] => Going t
  | (from, to) :: rest =>
      let* t := try_move piles weights moves from to t in try_moves piles weights moves rest t
  end.

(* A byte as the number of a stack; the width if there is no such stack. *)
Fixpoint stack_number (piles : list pile) (byte : int) : nat :=
  match piles with
  | [] => O
  | _ :: rest => if byte =? 0 then O else S (stack_number rest (byte - 1))
  end.

(* How far the tree has been read, the settled bays, and the bays of the next depth, last first. *)
Record reading := { place : int; bays : table; next_layer : list (list pile) }.

Section Tree.
Variables (tree : search_proof) (all_moves : list (nat * nat)).

(* Lists the children of a bay with `moves` left. They all differ, so `all_moves` is fuel enough. *)
Fixpoint list_children (fuel : list (nat * nat)) (piles : list pile) (moves : int) (r : reading)
    : going reading :=
  if tree_size tree <=? place r then Refused "the search proof is cut short"
  else if tree_byte tree (place r) =? 255
  then Going {| place := place r + 1; bays := bays r; next_layer := next_layer r |}
  else if tree_size tree <=? place r + 1 then Refused "the search proof is cut short"
  else
    let from := stack_number piles (tree_byte tree (place r)) in
    let to := stack_number piles (tree_byte tree (place r + 1)) in
    match lift piles from to with
    | Illegal => Refused "the search proof has an illegal move"
    | Lifted c source target =>
        let child := put piles from to c source target in
        let hash := hash_bay child in
        if moves =? 0 then Refused "the search proof is deeper than the bound"
        else match settled child hash (moves - 1) (bays r), fuel with
             | false, _ :: fuel =>
                 list_children fuel piles moves
                   {| place := place r + 2;
                      bays := add_known hash (moves - 1) (Child piles from to) (bays r);
                      next_layer := child :: next_layer r |}
             | _, _ => Refused "the search proof lists a bay twice"
             end
    end.

Definition expand (piles : list pile) (moves : int) (r : reading) : going reading :=
  if leaving_count piles =? 0 then Refused "the search proof reaches a sorted bay"
  else
    let* r := list_children all_moves piles moves r in
    if moves =? 0 then Going r
    else
      let* t := try_moves piles (balance_of piles [] []) (moves - 1) all_moves (bays r) in
      Going {| place := place r; bays := t; next_layer := next_layer r |}.

Fixpoint expand_layer (layer : list (list pile)) (moves : int) (r : reading) : going reading :=
  match layer with
  | [] => Going r
  | piles :: rest => let* r := expand piles moves r in expand_layer rest moves r
  end.

(* The bays of one depth, which have `moves` left, and all below them. It gives the bytes read. *)
Fixpoint expand_from (fuel : nat) (layer : list (list pile)) (moves at_byte : int) (t : table)
    : going int :=
  match layer, fuel with
  | [], _ => Going at_byte
  | _, O => TooLong
  | _, S fuel =>
      let* r := expand_layer layer moves {| place := at_byte; bays := t; next_layer := [] |} in
      if moves =? 0 then Going (place r)
      else expand_from fuel (rev_append (next_layer r) []) (moves - 1) (place r) (bays r)
  end.

End Tree.

Definition check_search (height : nat) (b : bay) (horizon : nat) (tree : search_proof) : verdict :=
  if tree_size tree =? 0 then Rejected "search.bin is empty" []
  else if within_limits height b && (Z.of_nat horizon <=? limit)%Z then
    let root := start_piles height b in
    let numbers := seq 0 (length root) in
    (* A listed bay takes three bytes, and settles about a dozen. *)
    let t := add_known (hash_bay root) (int_of horizon) (Root root)
      (none_known (4 * tree_size tree)) in
    match expand_from tree (list_prod numbers numbers) (S horizon) [root] (int_of horizon) 0 t with
    | Going read =>
        if read =? tree_size tree then Accepted
        else Rejected "bytes follow the end of the search proof" []
    | Refused why => Rejected why []
    | TooLong => too_long
    end
  else beyond_limits.
