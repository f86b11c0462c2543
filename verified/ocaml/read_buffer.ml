(* Reads positions.txt, in the format of docs/certificates.md. *)
open Numbers

(* The stack, from the top down, for each [size] and then each [keep]. The positions share these. *)
let piles_of empty stack =
  let rec digs (pile : Piles.pile) deeper_first =
    match pile.p_below with
    | [] -> Array.of_list (pile :: deeper_first)
    | next :: deeper -> digs (Piles.dig_pile pile next deeper) (pile :: deeper_first)
  in
  List.fold_right (fun c piles -> Stacked.push c (List.hd piles) :: piles) stack [ empty ]
  |> List.rev_map (fun pile -> digs pile [])
  |> Array.of_list

let read folder ({ height; due; bay; claim; _ } : Claim.t) : BufferCheck.listing =
  let bay = Claim.goal due bay in
  let ground = Start.int_ground bay in
  let empty = Stacked.empty_pile (Ints.int_of height) ground in
  let piles = Array.of_list (List.map (piles_of empty) (Start.int_ranks bay)) in
  let tiers = of_nat height and ranks = of_uint ground in
  let slack =
    match claim with
    | Bounds (lower, _) -> of_nat lower - 1 - of_nat (Good.badly_placed bay)
    | NoPlan -> 0
  in
  Tokens.with_file folder "positions.txt" @@ fun file ->
  let number low high =
    let n = Tokens.number file in
    if n < low || n > high then Tokens.fail file "a number is out of range" else n
  in
  let rec buffer count waiting =
    if count = 0 then waiting
    else buffer (count - 1) (Positions.add_waiting (to_uint (number 0 (ranks - 1))) waiting)
  in
  let rec position s numbers opened closed : Positions.state =
    if s = Array.length piles then
      let waiting = buffer (number 0 (tiers * s)) [] in
      { numbers = List.rev numbers; piles = List.rev opened; closed; waiting }
    else
      match number (-1 - tiers) (Array.length piles.(s) - 1) with
      | size when size >= 0 ->
          let pile = piles.(s).(size).(number 0 (Array.length piles.(s).(size) - 1)) in
          position (s + 1) (to_uint s :: numbers) (pile :: opened) closed
      | room ->
          let level = to_uint (number 0 ranks) in
          let closed = Positions.add_receiver level (to_uint (-1 - room)) closed in
          position (s + 1) numbers opened closed
  in
  let rec positions listed =
    if Tokens.at_end file then List.rev listed
    else
      let budget = to_uint (number 0 slack) in
      positions ((position 0 [] [] [], budget) :: listed)
  in
  positions []
