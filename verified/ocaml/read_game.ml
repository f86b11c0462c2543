(* Reads game.bin, in the format of encodings/game.md. *)
open Piles
open Positions

let uint = Numbers.to_uint
let int = Numbers.of_uint
let require holds = if not holds then Folder.reject "game.bin has a record that is cut short or breaks the rules"
let max_depth = 10_000

(* A position, with the numbers of its open stacks, and each stack's level and room as a receiver. *)
type game = { state : state; names : int list; receivers : (int * int) array; budget : int; loose : bool }
type node = Bay of Statement.bay * int | Game of game

let rec place_of name = function
  | [] -> require false; 0
  | first :: rest -> if first = name then 0 else 1 + place_of name rest

let rec set place item = function
  | [] -> []
  | first :: rest -> if place = 0 then item :: rest else first :: set (place - 1) item rest

let rec drop place = function
  | [] -> []
  | first :: rest -> if place = 0 then rest else first :: drop (place - 1) rest

let with_pile game place pile =
  { game with state = { game.state with piles = set place pile game.state.piles } }

let with_waiting game waiting = { game with state = { game.state with waiting } }
let spend cost game = { game with budget = game.budget - cost }

let with_receiver game t level room =
  let old_level, old_room = game.receivers.(t) and receivers = Array.copy game.receivers in
  let rec others = function
    | [] -> []
    | (l, m) :: rest when int l = old_level && int m = old_room -> rest
    | first :: rest -> first :: others rest
  in
  receivers.(t) <- (level, room);
  let closed = add_receiver (uint level) (uint room) (others game.state.closed) in
  { game with receivers; state = { game.state with closed } }

let settle game t rank =
  let level, room = game.receivers.(t) in
  require (room > 0 && rank <= level);
  with_receiver game t rank (room - 1)

(* The top of stack s, the free slots above it, and the position without it. *)
let take game s =
  let place = place_of s game.names in
  let pile = List.nth game.state.piles place in
  require (pile.p_leaving <> []);
  let rest = { pile with p_leaving = List.tl pile.p_leaving; p_count = uint (int pile.p_count - 1) } in
  (List.hd pile.p_leaving, int pile.p_room - int pile.p_count, with_pile game place rest)

let park s game =
  let rank, _, game = take game s in
  spend 1 (with_waiting game (add_waiting rank game.state.waiting))

let unpark t rank game =
  let place = place_of rank (List.map int game.state.waiting) in
  settle (with_waiting game (drop place game.state.waiting)) t rank

let deliver slots s t game =
  let rank, free, game = take game s in
  let toll = (not game.loose) && free + snd game.receivers.(t) > slots in
  spend (Bool.to_int toll) (settle game t (int rank))

let cleared game =
  let place = place_of 0 (List.map (fun pile -> int pile.p_count) game.state.piles) in
  (place, List.nth game.state.piles place)

let close game =
  let place, pile = cleared game and { numbers; piles; _ } = game.state in
  let state = { game.state with numbers = drop place numbers; piles = drop place piles } in
  with_receiver { game with state; names = drop place game.names }
    (List.nth game.names place) (int pile.p_level) (int pile.p_room)

let dig game =
  let place, pile = cleared game in
  require (pile.p_below <> []);
  spend 1 (with_pile game place (dig_pile pile (List.hd pile.p_below) (List.tl pile.p_below)))

let rec repeat count f x = if count = 0 then x else repeat (count - 1) f (f x)

(* Gives the first of equal values for each of them. Millions of positions are made of far fewer
   lists, so this saves memory. *)
let sharing (type a) ?(keep = Fun.id) (hash : a -> Uint63.t) : a -> a =
  let module Seen = Hashtbl.Make (struct
    type t = a
    let equal a b = compare a b = 0
    let hash value = int (Cuts.scrambled (hash value))
  end) in
  let seen = Seen.create 1024 in
  fun value ->
    match Seen.find_opt seen value with
    | Some first -> first
    | None -> let value = keep value in Seen.add seen value value; value

let sharing_parts () =
  let pile = sharing (fun pile -> Cuts.piles_hash (uint 0) [ pile ]) in
  let piles = sharing ~keep:(List.map pile) (Cuts.piles_hash (uint 0)) in
  let closed = sharing (Cuts.receivers_hash (uint 0)) and ints = sharing (Cuts.mix_all (uint 1)) in
  fun (x : state) ->
    { numbers = ints x.numbers; piles = piles x.piles; closed = closed x.closed; waiting = ints x.waiting }

let read folder (stated : Claim.t) : GameCheck.game_proof =
  let bytes = Folder.read_file folder "game.bin" ~mebibytes:256 and at = ref 0 in
  let rec number ?(shift = 0) () =
    require (!at < String.length bytes && shift < 28);
    let byte = Char.code bytes.[!at] in
    incr at;
    ((byte land 127) lsl shift) + if byte < 128 then 0 else number ~shift:(shift + 7) ()
  in
  let goal = Claim.goal stated.due stated.bay in
  let setting = GameCheck.setting_of stated.height goal and first = Ranks.ranked goal in
  let width = List.length goal and slots = Numbers.of_nat setting.slots in
  let horizon = match stated.claim with Bounds (lower, _) -> Numbers.of_nat lower - 1 | NoPlan -> 0 in
  let names = List.init width Fun.id and receivers = Array.make width (0, 0) in
  let move bay =
    let code = number () in
    require (code / width < width);
    let next = Statement.step stated.height bay Numbers.(to_nat (code mod width), to_nat (code / width)) in
    require (Option.is_some next);
    Option.get next
  in
  let step unparks game =
    let code = number () in
    let s = code mod width and t = code / width mod width in
    ignore (place_of s game.names);
    let game = repeat (code / width / width) (park s) game in
    let count = if unparks then number () else 0 in
    let game = repeat count (fun game -> unpark t (number ()) game) game in
    if s = t then game else deliver slots s t game
  in
  let follow kind path =
    match (kind, path) with
    | 0, _ -> Bay (first, horizon)
    | 1, Bay (bay, moves) :: _ -> Bay (move bay, moves - 1)
    | 2, Bay (bay, moves) :: _ ->
        let budget = moves - Numbers.of_nat (Good.badly_placed bay) in
        Game { state = GameCheck.game_start setting bay; names; receivers; budget; loose = false }
    | 2, Game game :: _ -> Game { game with loose = true }
    | 3, Game game :: _ -> Game { game with state = Cuts.lifted game.state }
    | 4, Game game :: _ -> Game (close game)
    | 5, Game game :: _ -> Game (dig game)
    | (6 | 7), Game game :: _ -> Game (step (kind = 7) game)
    | _ -> require false; Bay (first, horizon)
  in
  (* What is listed stays to the end, so collecting often, or compacting, would be wasted. *)
  Gc.set { (Gc.get ()) with space_overhead = 120; max_overhead = 1_000_000; minor_heap_size = 1 lsl 17 };
  let shared = sharing_parts () in
  let rec records path depth (proof : GameCheck.game_proof) =
    if !at = String.length bytes then proof
    else
      let head = number () in
      let kind = head land 7 and listed = head land 8 <> 0 and back = head / 16 in
      require (back = 0 || back < depth);
      let path, depth = if kind = 0 then ([], 1) else (repeat back List.tl path, depth - back + 1) in
      let node =
        match follow kind path with
        | Game game ->
            let state = if game.loose then Cuts.emptied game.state else game.state in
            Game { game with state = (if listed then shared state else state) }
        | node -> node
      in
      let (Bay (_, budget) | Game { budget; _ }) = node in
      require (budget >= 0 && depth <= max_depth);
      records (node :: path) depth
        (match node with
        | _ when not listed -> proof
        | Bay (bay, _) -> { proof with listed_bays = (bay, uint budget) :: proof.listed_bays }
        | Game { state; loose = true; _ } -> { proof with listed_loose = (state, uint budget) :: proof.listed_loose }
        | Game { state; _ } -> { proof with listed_positions = (state, uint budget) :: proof.listed_positions })
  in
  records [] 0 { listed_bays = []; listed_positions = []; listed_loose = [] }
