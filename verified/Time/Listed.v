(* "The proof" of encodings/time.md: every move from a listed marked bay is cut off by a bound, or
   leads to a bay that is listed with as much time still to go. *)
From Coq Require Import String List Bool.
From Cpmp Require Import Base.Ints Base.Verdict.
From Cpmp.Search.Program Require Import Piles Known Digging Start Moves.
From Cpmp.Time Require Import Marked DropTable Weights.
Import ListNotations.
Local Open Scope uint63_scope.

(* It is claimed that every plan has so many repeats, and that one which starts at a stack takes
   that stack's need, after the crane is there. *)
Record listed_bay := { l_piles : list pile; l_repeats : int; l_needs : list int }.

Fixpoint hash_marked (hash : int) (piles : list pile) : int :=
  match piles with
  | [] => hash lxor (hash >> 32)
  | p :: rest =>
      let hash :=
        hash_ranks (hash + p_level p * 128 + p_room p) (p_leaving p) * 2177342782468422681 in
      hash_marked (hash lxor (hash >> 31)) rest
  end.

Fixpoint same_piles (first second : list pile) : bool :=
  match first, second with
  | [], [] => true
  | p :: first, q :: second => same_pile p q && same_piles first second
  | _, _ => false
  end.

Definition index_of (all : list listed_bay) : known listed_bay :=
  fold_left (fun index l => add_known (hash_marked 0 (l_piles l)) 0 l index) all
            (none_known (fold_left (fun n _ => n + 1) all 0)).

(* What a plan from each stack must still take, if `left` is to be taken in all. *)
Fixpoint needs_of (left : int) (piles : list pile) (travel : list int) : list int :=
  match piles, travel with
  | p :: piles, e :: travel =>
      (if p_count p =? 0 then 0 else less left e) :: needs_of left piles travel
  | _, _ => []
  end.

Fixpoint all_within (needs claimed : list int) : bool :=
  match needs, claimed with
  | [], _ => true
  | n :: needs, m :: claimed => (n <=? m) && all_within needs claimed
  | _, [] => false
  end.

Fixpoint largest (needs : list int) : int :=
  match needs with [] => 0 | n :: rest => let m := largest rest in if n <=? m then m else n end.

Fixpoint nothing_leaves (piles : list pile) : bool :=
  match piles with [] => true | p :: rest => (p_count p =? 0) && nothing_leaves rest end.

Definition refute_repeats (refusal : verdict) (piles : list pile) (budget : int) : verdict :=
  match schedule_within piles budget with
  | Lost => Accepted
  | Scheduled => refusal
  | GaveUp => too_long
  end.

Section Check.
Variables (t : tables) (index : known listed_bay).

(* Do a base and so many repeats take `need` after the first travel? *)
Definition reaches (need x repeats : int) : bool :=
  need <=? less (x + each_repeat t * repeats) (least_travel t).

(* Does every plan take `left`, which is positive? The plans have at least `repeats` repeats, and
   the base may be given. *)
Definition settled (refusal : verdict) (piles : list pile) (travel : list int) (left : int)
    (given : option int) (repeats : int) : verdict :=
  if nothing_leaves piles then refusal
  else
    let needs := needs_of left piles travel in
    let need := largest needs in
    if (need =? 0) ||
       is_known (fun l => same_piles (l_piles l) piles && all_within needs (l_needs l))
                (hash_marked 0 piles) 0 index
    then Accepted
    else
      let x := match given with Some x => x | None => base t piles end in
      if reaches need x repeats then Accepted
      else
        let budget := (need + least_travel t - x - 1) / each_repeat t in
        if reaches need x (budget + 1) then refute_repeats refusal piles budget else refusal.

Definition move_left_out : verdict :=
  Rejected "the proof of time leaves out a move that no bound excludes" [].

(* Container c goes from `source` onto `target`, and `left` is still to be taken after that. *)
Definition check_move (l : listed_bay) (others c : int) (from to : post) (source target : pile)
    (left : int) (stays : bool) : verdict :=
  let repeats := if stays then l_repeats l else less (l_repeats l) 1 in
  let x := quick t (l_piles l) others stays to (size_of (top t) target) c in
  if left <=? x + each_repeat t * repeats then Accepted
  else
    let child :=
      set_pile (number to) (landed stays c target)
               (set_pile (number from) (taken source) (l_piles l)) in
    settled move_left_out child (empties to) left (if stays then None else Some x) repeats.

Definition check_target (l : listed_bay) (others c lifted : int) (from : post) (source : pile)
    (place : post * pile) : verdict :=
  let (to, target) := place in
  if (p_room target <=? p_count target) || Nat.eqb (number from) (number to) then Accepted
  else
    let left := less (less lifted (nth (number to) (loadeds from) 0))
                     (entry_at (size_of (top t) target) (drops t)) in
    check_move l others c from to source target left false;;
    if (p_count target =? 0) && (c <=? p_level target)
    then check_move l others c from to source target left true
    else Accepted.

Definition check_source (l : listed_bay) (whole : int) (places : list (post * pile))
    (place : post * pile) : verdict :=
  let (from, source) := place in
  match p_leaving source with
  | [] => Accepted
  | c :: _ =>
      let tier := size_of (top t) source in
      let lifted := less (nth (number from) (l_needs l) 0) (entry_at tier (picks t)) in
      let others := less whole (weight t (l_piles l) from tier c) in
      each (check_target l others c lifted from source) places
  end.

Definition check_listed (l : listed_bay) : verdict :=
  (if l_repeats l =? 0 then Accepted
   else refute_repeats (Rejected "the proof of time claims repeats that counting does not show" [])
                       (l_piles l) (l_repeats l - 1));;
  let places := combine (posts t) (l_piles l) in
  each (check_source l (base t (l_piles l)) places) places.

End Check.
