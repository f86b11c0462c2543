(* What a verified checker of crane time must prove. A certificate also bounds the number of moves,
   and it may have no plan. *)
From Coq Require Import List ZArith.
From Cpmp Require Import Statement Timed.

Record timed_claim := {
  fewest : nat;                    (* no plan has fewer moves *)
  lower : N;                       (* no plan takes less time *)
  given : option (list move * N)   (* a plan, and its time *)
}.

Definition sound_timed {proof}
    (check : crane -> nat -> option Z -> bay -> timed_claim -> proof -> bool) : Prop :=
  forall c height due b claim p, check c height due b claim p = true ->
    (forall plan, serves height due b plan -> fewest claim <= length plan) /\
    match given claim with
    | Some (plan, upper) => holds_timed c height due b (lower claim) plan upper
    | None => forall plan, serves height due b plan -> (lower claim <= time c height None b plan)%N
    end.
