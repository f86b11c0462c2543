(* Reads time.bin, and plays its moves to find the bays that it lists and what it claims of them.
   The checker takes nothing of this on trust. *)
open Numbers
open Piles

type entry = { piles : pile list; needs : int array; mutable repeats : int }
type node = { entry : entry; travel : int array; (* from where the crane is *) left : int }

module Entries = Hashtbl.Make (struct
  type t = pile list

  let equal = Listed.same_piles
  let hash piles = of_uint (Listed.hash_marked (to_uint 0) piles) land max_int
end)

let read folder (stated : Claim.t) (timed : Claim.timed) : TimeCheck.time_proof =
  let bytes = Folder.read_file folder "time.bin" ~mebibytes:256 and at = ref 0 in
  (* What is built here stays to the end, so collecting often would be wasted. *)
  Gc.set { (Gc.get ()) with space_overhead = 200 };
  let next size =
    at := !at + size;
    if !at > String.length bytes then Folder.reject "the proof of time is cut short";
    !at - size
  in
  let byte () = Char.code bytes.[next 1] in
  let word () = Int32.to_int (String.get_int32_le bytes (next 4)) in
  let constant _ =
    let value = word () in
    if value < 0 then Folder.reject "a constant in the proof of time is negative" else to_n value
  in
  let k = Array.init 8 constant in
  let constants : Constants.constants =
    { k_merging = k.(0) <> N0; k_turn = k.(1); k_travel = k.(2); k_lead = k.(3); k_cap = k.(4);
      k_home = k.(5); k_repeat = k.(6); k_per_move = k.(7) }
  in
  let goal = Claim.goal stated.due stated.bay in
  let stacks = Array.of_list (Ranks.ranked goal) and ground = Ranks.ground_of goal in
  let width = Array.length stacks and height = of_nat stated.height in
  let prices_of s = Array.to_list (Array.init (List.length s) (fun _ -> to_z (word ()))) in
  let prices = Array.map prices_of stacks in

  let crane = Claim.crane timed.tables in
  let setting = Constants.setting_of crane stated.height (to_nat width) constants in
  let numbers = Array.init width to_nat in
  let travel over = Array.map (fun s -> of_n (setting.machine.empty over s)) numbers in
  let start = travel None and empty = Array.map (fun s -> travel (Some s)) numbers in
  let { Claim.pick; loaded; drop; _ } = timed.tables in
  let marks s stack =
    Array.init (of_nat (Good.good stack) + 1) (fun keep ->
        Marked.mark setting ground numbers.(s) (to_nat keep) stack)
  in
  let marks = Array.mapi marks stacks in
  let cube () =
    let pile keeps =
      let keep = byte () in
      if keep < Array.length keeps then keeps.(keep)
      else Folder.reject "the proof of time keeps a container that is not well placed"
    in
    (Array.to_list (Array.map pile marks), start, of_n timed.claim.lower)
  in
  let nodes = Array.make (String.length bytes / 6) None in
  let move parent =
    let illegal () = Folder.reject "the proof of time has an illegal move" in
    let from = byte () in
    let target = byte () in
    let stays = byte () in
    if parent < 0 || parent >= Array.length nodes || stays > 1 then illegal ();
    if from >= width || target >= width || from = target then illegal ();
    let { entry = { piles; _ }; travel; left } =
      match nodes.(parent) with Some node -> node | None -> illegal ()
    in
    let giver = List.nth piles from and taker = List.nth piles target in
    let size p = of_uint (Marked.size_of (to_uint height) p) in
    let c = match giver.p_leaving with c :: _ when size taker < height -> c | _ -> illegal () in
    if stays = 1 && (taker.p_leaving <> [] || of_uint c > of_uint taker.p_level) then illegal ();
    let time = travel.(from) + pick.(size giver - 1) + loaded.(from).(target) + drop.(size taker) in
    let piles = Moves.set_pile numbers.(from) (Marked.taken giver) piles in
    ( Moves.set_pile numbers.(target) (Marked.landed (stays = 1) c taker) piles,
      empty.(target),
      Int.max 0 (left - time) )
  in

  let entries = Entries.create (Array.length nodes) and order = ref [] and count = ref 0 in
  while !at < String.length bytes do
    let piles, travel, left = match word () with -1 -> cube () | parent -> move parent in
    let entry =
      match Entries.find_opt entries piles with
      | Some entry -> entry
      | None ->
          let entry = { piles; needs = Array.make width 0; repeats = 0 } in
          Entries.add entries piles entry;
          order := entry :: !order;
          entry
    in
    entry.repeats <- Int.max entry.repeats (byte ());
    Array.iteri (fun s need -> entry.needs.(s) <- Int.max need (left - travel.(s))) entry.needs;
    nodes.(!count) <- Some { entry; travel; left };
    incr count
  done;
  let listed entry : Listed.listed_bay =
    let l_needs = Array.fold_right (fun need rest -> to_uint need :: rest) entry.needs [] in
    { l_piles = entry.piles; l_repeats = to_uint entry.repeats; l_needs }
  in
  let listed_of = List.rev_map listed !order in
  { constants_of = constants; prices_of = Array.to_list prices; listed_of }
