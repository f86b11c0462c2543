(* Goes through every step from a position of the buffer game, and confirms that its result is
   listed with at least that budget, or has no schedule. *)
From Coq Require Import List ZArith Lia Permutation Morphisms Bool.
From Cpmp Require Import Base.Ints.
From Cpmp.Search.Math Require Import Game.
From Cpmp.Search.Program Require Import Piles Balance Known Digging.
From Cpmp Require Import Buffer.Wins Buffer.Exchange Buffer.Positions.
Import ListNotations.

Inductive fault := LeftOut | AllClosed | TooManySteps | TooMuchWork.

(* The table holds the listed positions, and those found to have no schedule. `fuel` is the number
   of further steps that will be examined. *)
Inductive progress := Going (table : known state) (fuel : int) | Stopped (why : fault).

Notation "'proceed' table fuel <- first ; second" :=
  (match first with Going table fuel => second | Stopped why => Stopped why end)
  (at level 200, table name, fuel name, first at level 100, second at level 200).

Local Open Scope uint63_scope.

Definition require_lost (x : state) (b : balance) (budget : int) table fuel : progress :=
  if fuel =? 0 then Stopped TooManySteps
  else if short_of_supply b (piles x) budget then Going table (fuel - 1)
  else
    let hash := hash_of x in
    if is_known (same_state x) hash budget table then Going table (fuel - 1)
    else match search_schedule b (piles x) (closed x) budget with
         | Lost => Going (add_known hash budget x table) (fuel - 1)
         | Scheduled => Stopped LeftOut
         | GaveUp => Stopped TooMuchWork
         end.

(* Visits each item, with those before it (the nearest first) and those after it. *)
Fixpoint each_pick {A} (visit : list A -> A -> list A -> known state -> int -> progress)
    (before items : list A) table fuel : progress :=
  match items with
  | [] => Going table fuel
  | item :: after =>
      proceed table fuel <- visit before item after table fuel;
      each_pick visit (item :: before) after table fuel
  end.

Definition repeats (w : int) (before : list int) : bool :=
  match before with previous :: _ => previous =? w | [] => false end.

(* Container c goes on the receiver (top, free), after any larger ones from the buffer that fit.
   `rs` lacks that receiver. `depth` is as long as the buffer, and bounds the recursion. *)
Fixpoint deliver (depth : list int) ns ps rs ws (c top free : int) b budget table fuel : progress :=
  proceed table fuel <-
    require_lost (State ns ps (add_receiver c (free - 1) rs) ws) (shift top c free b) budget
      table fuel;
  match depth with
  | _ :: depth =>
      if 1 <? free then
        each_pick (fun before w after table fuel =>
          if (c <? w) && (w <=? top) && negb (repeats w before) then
            deliver depth ns ps rs (rev_append before after) c w (free - 1) (shift top w free b)
              budget table fuel
          else Going table fuel) [] ws table fuel
      else Going table fuel
  | [] => Going table fuel
  end.

(* The steps of the second kind, for the stack between `before` and `after`. *)
Fixpoint park (leaving : list int) (count l m : int) d ns before after rs ws b budget table fuel :=
  match leaving with
  | [] =>
      require_lost (State ns (rev_append before (Pile [] count l m d :: after)) rs ws) b budget
        table fuel
  | c :: rest =>
      let ps := rev_append before (Pile rest (count - 1) l m d :: after) in
      proceed table fuel <-
        each_pick (fun lower r higher table fuel =>
          if (c <=? fst r) && (0 <? snd r) then
            deliver ws ns ps (rev_append lower higher) ws c (fst r) (snd r) b budget table fuel
          else Going table fuel) [] rs table fuel;
      if budget =? 0 then Going table fuel
      else park rest (count - 1) l m d ns before after rs (add_waiting c ws) b (budget - 1)
             table fuel
  end.

Definition without {A} (n : nat) (items : list A) : list A := firstn n items ++ skipn (S n) items.

(* The steps of the first kind. *)
Definition close_and_dig (p : pile) ns before after rs ws b budget table fuel : progress :=
  proceed table fuel <-
    require_lost (State (without (length before) ns) (rev_append before after)
                        (add_receiver (p_level p) (p_room p) rs) ws) b budget table fuel;
  match p_below p with
  | level :: deeper =>
      if budget =? 0 then Going table fuel
      else require_lost (State ns (rev_append before (dig_pile p level deeper :: after)) rs ws)
             (shift (p_level p) level (p_room p + 1) b) (budget - 1) table fuel
  | [] => Going table fuel
  end.

(* The first stack with nothing leaving. *)
Fixpoint first_cleared (before ps : list pile) : option (list pile * pile * list pile) :=
  match ps with
  | [] => None
  | p :: after =>
      match p_leaving p with
      | [] => Some (before, p, after)
      | _ => first_cleared (p :: before) after
      end
  end.

Definition require_steps_lost (x : state) (b : balance) (budget : int) table fuel : progress :=
  let (ns, ps, rs, ws) := x in
  match ps, first_cleared [] ps with
  | [], _ => Stopped AllClosed
  | _, Some (before, p, after) => close_and_dig p ns before after rs ws b budget table fuel
  | _, None =>
      each_pick (fun before p after table fuel =>
        park (p_leaving p) (p_count p) (p_level p) (p_room p) (p_below p) ns before after rs ws b
          budget table fuel) [] ps table fuel
  end.
