(* The checker: the plan is replayed, and the bound goes to the checker of its kind of proof. *)
From Coq Require Import String List Arith NArith Uint63.
From Cpmp Require Import Statement Timed TimedStatement Base.Bays Base.Good Base.Ints Base.Verdict.
From Cpmp Require Import Plans.Merged Plans.NoPlan Plans.Replay Sat.SatCheck.
From Cpmp.Search.Program Require Import Start Exhaustion.
From Cpmp Require Import Buffer.BufferCheck Game.GameCheck Time.TimeCheck.
Import ListNotations.
Local Open Scope nat_scope.

(* The kinds of proof that refute a horizon, with the content of their files. *)
Inductive refutation :=
  | SatProof (p : sat_proof)
  | CountingProof
  | SearchProof (tree : search_proof)
  | BufferProof (listed : listing)
  | GameProof (listed : game_proof).

Definition refute (height : nat) (b : bay) (horizon : nat) (r : refutation) : verdict :=
  match r with
  | SatProof p => check_sat height b horizon p
  | CountingProof => check_counting height b horizon
  | SearchProof tree => check_search height b horizon tree
  | BufferProof listed => check_buffer height b horizon listed
  | GameProof listed => check_game height b horizon listed
  end.

Inductive proof :=
  | ByNoPlan
  | ByBadlyPlaced
  | ByRefutation (r : refutation).

Definition check_plan (height : nat) (b : bay) (lower : nat) (plan : list move) : verdict :=
  replay height b plan;;
  if length plan <? lower then Rejected "the certificate's own plan contradicts its lower bound" []
  else Accepted.

Definition check_bound (height : nat) (b : bay) (lower : nat) (p : proof) : verdict :=
  match p with
  | ByNoPlan => Rejected "a no-plan proof shows no bound" []
  | ByBadlyPlaced =>
      if lower <=? badly_placed b then Accepted
      else Rejected "only # containers are badly placed" [int_of (badly_placed b)]
  | ByRefutation r =>
      if lower <=? badly_placed b
      then Rejected "a bound up to the badly placed count takes no such proof" []
      else refute height b (Nat.pred lower) r
  end.

(* The verdict, with its reason. *)
Definition decide (height : nat) (b : bay) (c : claim) (p : proof) : verdict :=
  if fitsb height b then
    match c, p with
    | NoPlan, ByNoPlan => check_no_plan height b
    | NoPlan, _ => Rejected "only a no-plan proof shows that there is no plan" []
    | Bounds lower None, _ => check_bound height b lower p
    | Bounds lower (Some plan), _ => check_plan height b lower plan;; check_bound height b lower p
    end
  else Rejected "a stack is above the height" [].

Definition check (height : nat) (b : bay) (c : claim) (p : proof) : bool :=
  accepted (decide height b c p).

(* With a deadline. `b` is the real bay, and the proof speaks of the merged one. *)
Definition decide_through (height : nat) (due : Z) (b : bay) (c : claim) (p : proof) : verdict :=
  decide height (merged due b) c p.

Definition check_through (height : nat) (due : Z) (b : bay) (c : claim) (p : proof) : bool :=
  accepted (decide_through height due b c p).

(* About time. The bound on moves and the plan are checked as before, and then the two times. *)
Definition goal (due : option Z) (b : bay) : bay :=
  match due with None => b | Some p => merged p b end.

Definition decide_timed (c : crane) (height : nat) (due : option Z) (b : bay) (claim : timed_claim)
    (p : proof * time_proof) : verdict :=
  decide height (goal due b) (Bounds (fewest claim) (option_map fst (given claim))) (fst p);;
  match given claim with
  | Some (plan, upper) =>
      if negb (time c height None b plan =? upper)%N
      then Rejected "the plan does not take the time that is stated" []
      else if (upper <? lower claim)%N
      then Rejected "the certificate's own plan contradicts its bound on time" []
      else Accepted
  | None => Accepted
  end;;
  check_time c height (goal due b) (fewest claim) (lower claim) (snd p).

Definition check_timed (c : crane) (height : nat) (due : option Z) (b : bay) (claim : timed_claim)
    (p : proof * time_proof) : bool :=
  accepted (decide_timed c height due b claim p).
