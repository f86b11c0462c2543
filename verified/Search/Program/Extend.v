(* The search for a schedule, digging and closing one stack at a time. *)
From Coq Require Import List ZArith Bool.
From Cpmp Require Import Base.Ints.
From Cpmp.Search.Program Require Import Piles Deal Need.
Import ListNotations.
Local Open Scope uint63_scope.

(* Given the open stacks, the receivers' levels and room, the budget, the supply and the work
   allowed, it answers as Deal.v describes. *)
Definition searcher := list pile -> list int -> int -> int -> need -> int -> int.

Definition has_no_repeats (p : pile) (levels : list int) (free : int) : bool :=
  negb (refutes (try_repeats p levels free 0 1048576)).

(* The stack with the highest level among those that can close without repeats, and the others. *)
Fixpoint highest_free (levels : list int) (free : int) (best : pile) (seen rest : list pile)
    : list pile :=
  match rest with
  | [] => best :: seen
  | p :: rest =>
      if (p_level best <? p_level p) && has_no_repeats p levels free
      then highest_free levels free p (best :: seen) rest
      else highest_free levels free best (p :: seen) rest
  end.

(* The stacks, with that one first; nothing if every stack has a repeat. *)
Fixpoint free_first (levels : list int) (free : int) (seen rest : list pile) : list pile :=
  match rest with
  | [] => []
  | p :: rest =>
      if has_no_repeats p levels free then highest_free levels free p seen rest
      else free_first levels free (p :: seen) rest
  end.

Definition close (go : searcher) (p : pile) (again : int) : searcher :=
  fun others levels free budget n work =>
    go others (if p_room p =? 0 then levels else add_level (p_level p) levels)
       (free + p_room p - p_count p + again) (budget - again)
       (need_after_close n p others (budget - again)) work.

(* Stack p closes next, at any depth, with at least `again` repeats. *)
Fixpoint close_next (go : searcher) (fuel : nat) (p : pile) (again : int)
    (others : list pile) (levels : list int) (free budget : int) (n : need) (work : int) : int :=
  match fuel with
  | O => unrefuted 0
  | S fuel =>
      if (budget <? again) || (budget - again <? digs_of n) then work
      else
        let tried := try_repeats p levels free again work in
        if refutes tried then close_next go fuel p (again + 1) others levels free budget n tried
        else
          let answer := close go p again others levels free budget n (work_left tried) in
          match p_below p with
          | next :: deeper =>
              if refutes answer && (again <? budget)
              then close_next go fuel (dig_pile p next deeper) again others levels free (budget - 1)
                              (need_after_dig n p next) answer
              else answer
          | [] => answer
          end
  end.

(* Any of `rest` closes next, with a repeat. *)
Fixpoint close_any (go : searcher) (fuel : nat) (seen rest : list pile)
    (levels : list int) (free budget : int) (n : need) (work : int) : int :=
  match rest with
  | [] => work
  | p :: rest =>
      let answer := close_next go fuel p 1 (rev_append seen rest) levels free budget n work in
      if refutes answer then close_any go fuel (p :: seen) rest levels free budget n answer
      else answer
  end.

Fixpoint extend (fuel : nat) (piles : list pile) (levels : list int) (free budget : int)
    (n : need) (work : int) : int :=
  match fuel with
  | O => unrefuted 0
  | S fuel =>
      if budget <? digs_of n then work
      else
        let cost := 16 * count_from 1 piles in
        if work <=? cost then unrefuted 0
        else
          let work := work - cost in
          match piles, free_first levels free [] piles with
          | [], _ => unrefuted work
          | _, [] =>
              if digs_of n <? budget
              then close_any (extend fuel) fuel [] piles levels free budget n work
              else work
          | _, p :: others =>  (* Lemma 3: it closes now, or keeps fewer. *)
              let answer := close (extend fuel) p 0 others levels free budget n work in
              match p_below p with
              | next :: deeper =>
                  if refutes answer && (0 <? budget) then
                    let piles := dig_pile p next deeper :: others in
                    extend fuel piles levels free (budget - 1)
                           (reassess (need_after_dig n p next) piles (budget - 1)) answer
                  else answer
              | [] => answer
              end
          end
  end.
