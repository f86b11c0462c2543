(* Reads the files of each kind of proof. The theorem holds for every proof value, so a fault in
   these readers can lose a true claim, but cannot win a false one. *)

(* Lends the proof to [use]. A reader may keep its files open meanwhile. *)
let with_proof folder (stated : Claim.t) (use : Check.proof -> 'a) : 'a =
  let refutation r = use (ByRefutation r) in
  match stated.kind with
  | "no-plan" -> use ByNoPlan
  | "badly-placed" -> use ByBadlyPlaced
  | "sat" -> Read_sat.with_proof folder (fun proof -> refutation (SatProof proof))
  | "counting" -> refutation CountingProof
  | "search" -> refutation (SearchProof (Read_search.read folder))
  | "buffer" -> refutation (BufferProof (Read_buffer.read folder stated))
  | "game" -> refutation (GameProof (Read_game.read folder stated))
  | _ -> Claim.fail "the kind of proof is unknown"
