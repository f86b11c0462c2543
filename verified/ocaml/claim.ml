(* The bay, the deadline and the claim of certificate.json as the values of Statement.v,
   Cleared.v, Timed.v and TimedStatement.v, and those values as text. It accepts the same files as
   cpmpsat/checker/claim.py. *)
open Json

(* Milliseconds, by stacks and tiers that count from 0. *)
type tables = {
  start : int array;
  empty : int array array;
  loaded : int array array;
  pick : int array;
  drop : int array;
}

(* Its bound on moves and its plan are those of the [claim] beside it. *)
type timed = { tables : tables; claim : TimedStatement.timed_claim }

type t = {
  height : Datatypes.nat;
  due : BinNums.coq_Z option;  (* None for a full sort *)
  bay : Statement.bay;
  claim : Statement.claim;
  timed : timed option;  (* None for a claim about moves *)
  kind : string;
}

let name = "certificate.json"
let fail format = Printf.ksprintf (Folder.reject "%s: %s" name) format
let map f items = List.rev (List.rev_map f items)
let items what = function Items items -> items | _ -> fail "%s must be a list" what

let whole what = function
  | Whole n -> n
  | _ -> fail "%s must be a whole number of at most 18 digits" what

let within what low high n =
  if low <= n && n <= high then n else fail "%s is %d; it must be %d to %d" what n low high

let rows what json = map (items ("a row of " ^ what)) (items what json)

(* The file lists a stack from the bottom up, and the statement from the top down. *)
let read_bay stacks : Statement.bay =
  ignore (within "the number of stacks" 1 250 (List.length stacks));
  ignore (within "the number of containers" 0 2000 (List.length (List.concat_map Fun.id stacks)));
  map (List.rev_map (fun priority -> Numbers.to_z (whole "a priority" priority))) stacks

(* The file counts stacks from 1, and the statement from 0. *)
let read_plan width json : Statement.move list =
  let stacks = Array.init width Numbers.to_nat in
  let stack json = stacks.(within "a move's stack" 1 width (whole "a stack" json) - 1) in
  let move = function
    | [ source; target ] -> (stack source, stack target)
    | _ -> fail "each move must be a pair of stacks, [from, to]"
  in
  map move (rows "the moves" json)

(* The user's words are not verified, but they must have the right shape. *)
let check_words stacks given =
  let is_text = function Text _ -> true | _ -> false in
  let name_each texts things = List.(length texts = length things) && List.for_all is_text texts in
  let for_containers json = List.equal name_each (rows "ids and times" json) stacks in
  let for_stacks json =
    let names = items "rows" json in
    name_each names stacks && name_each (List.sort_uniq compare names) stacks
  in
  [ ("label", is_text); ("ids", for_containers); ("times", for_containers); ("rows", for_stacks) ]
  |> List.iter (fun (key, fits) ->
         if given key <> Null && not (fits (given key)) then fail "'%s' does not suit the bay" key)

let read_tables width height json =
  let given = match json with Fields given when List.length given = 5 -> given | _ -> [] in
  let table key = try List.assoc key given with Not_found -> fail "'crane' must hold five tables" in
  let sized size read json =
    let entries = Array.of_list (map read (items "a table of the crane" json)) in
    if Array.length entries = size then entries else fail "the crane's tables do not fit the bay"
  in
  let times size = sized size (fun time -> within "a time" 0 10_000_000 (whole "a time" time)) in
  let square key = sized width (times width) (table key) in
  { start = times width (table "start"); empty = square "empty"; loaded = square "loaded";
    pick = times height (table "pick"); drop = times height (table "drop") }

(* Timed.v counts tiers from 1. No legal move is outside the tables, and what is takes no time. *)
let crane tables : Timed.crane =
  let at row i = if 0 <= i && i < Array.length row then Numbers.to_n row.(i) else N0 in
  let row table s = try table.(Numbers.of_nat s) with Invalid_argument _ -> [||] in
  let travel = function None -> tables.start | Some s -> row tables.empty s in
  {
    empty = (fun over s -> at (travel over) (Numbers.of_nat s));
    pick = (fun tier -> at tables.pick (Numbers.of_nat tier - 1));
    loaded = (fun source target -> at (row tables.loaded source) (Numbers.of_nat target));
    drop = (fun tier -> at tables.drop (Numbers.of_nat tier - 1));
  }

let read_timed width height field : Statement.claim -> timed = function
  | NoPlan -> fail "a claim about time needs a lower bound on moves"
  | Bounds (fewest, plan) ->
      let time high key = Numbers.to_n (within key 0 high (whole key (field key))) in
      let lower = time 1_000_000_000_000 "milliseconds_lower_bound" in
      let given = Option.map (fun plan -> (plan, time max_int "milliseconds")) plan in
      if plan = None && field "milliseconds" <> Null then fail "it gives a time, and no plan";
      { tables = read_tables width height (field "crane"); claim = { fewest; lower; given } }

let status (claim : Statement.claim) (timed : timed option) =
  match (claim, timed) with
  | NoPlan, _ -> "infeasible"
  | Bounds (lower, Some plan), None when Numbers.of_nat lower = List.length plan -> "optimal"
  | _, Some { claim = { lower; given = Some (_, upper); _ }; _ } when lower = upper -> "optimal"
  | Bounds _, _ -> "bounded"

(* The bay that the proof files speak of. It serves to read them, and is never passed to a check. *)
let goal due bay = match due with None -> bay | Some due -> Merged.merged due bay

let read folder =
  let fields =
    match parse name (Folder.read_file folder name ~mebibytes:16) with
    | Fields fields -> fields
    | _ -> fail "it must hold one object"
  in
  let optional key default = Option.value (List.assoc_opt key fields) ~default in
  let field key = try List.assoc key fields with Not_found -> fail "'%s' is missing" key in
  let format = whole "the format" (field "format") in
  let due =
    match format with
    | 1 when List.mem_assoc "clear_through" fields ->
        fail "format 1 is a full sort, and has no 'clear_through'"
    | 1 -> None
    | 3 when not (List.mem_assoc "clear_through" fields) -> None
    | 2 | 3 -> Some (Numbers.to_z (whole "'clear_through'" (field "clear_through")))
    | format -> fail "format %d is unknown; this release reads 1, 2 and 3" format
  in
  let height = Numbers.to_nat (within "the height" 1 64 (whole "the height" (field "height"))) in
  let stacks = rows "the stacks" (field "stacks") in
  let bay = read_bay stacks in
  check_words stacks (fun key -> optional key Null);
  let claim, usual =
    match (field "lower_bound", field "moves") with
    | Null, Null -> (Statement.NoPlan, "no-plan")
    | Null, _ -> fail "it gives a plan, and says that there is none"
    | lower, moves ->
        let lower = within "the lower bound" 0 1_000_000 (whole "the lower bound" lower) in
        let plan = if moves = Null then None else Some (read_plan (List.length bay) moves) in
        let bad = Numbers.of_nat (Good.badly_placed (goal due bay)) in
        ( Statement.Bounds (Numbers.to_nat lower, plan),
          if lower <= bad then "badly-placed" else "sat" )
  in
  let timed =
    if format = 3 then Some (read_timed (List.length bay) (Numbers.of_nat height) field claim)
    else if List.mem_assoc "milliseconds_lower_bound" fields then
      fail "format %d is about moves, and has no 'milliseconds_lower_bound'" format
    else None
  in
  if field "status" <> Text (status claim timed) then
    fail "its lower bound and plan make the status '%s'" (status claim timed);
  match optional "proof" (Text usual) with
  | Text kind -> { height; due; bay; claim; timed; kind }
  | _ -> fail "the kind of proof must be text"

let print_timed { tables; claim } =
  let joined gap text items = String.concat gap (List.map text (Array.to_list items)) in
  [ ("start", [| tables.start |]); ("empty", tables.empty); ("loaded", tables.loaded);
    ("pick", [| tables.pick |]); ("drop", [| tables.drop |]) ]
  |> List.iter (fun (key, table) ->
         Printf.printf "Crane, %s: %s\n" key (joined " | " (joined " " string_of_int) table));
  Printf.printf "Lower bound on time: %d ms\n" (Numbers.of_n claim.lower);
  claim.given |> Option.iter (fun (_, upper) ->
      Printf.printf "Time of the plan: %d ms\n" (Numbers.of_n upper))

let print { height; due; bay; claim; timed; _ } =
  let words = function [] -> "-" | words -> String.concat " " words in
  let stack s = words (List.rev_map (fun priority -> string_of_int (Numbers.of_z priority)) s) in
  let move (source, target) =
    Printf.sprintf "%d>%d" (Numbers.of_nat source + 1) (Numbers.of_nat target + 1)
  in
  Printf.printf "Height: %d\n" (Numbers.of_nat height);
  Printf.printf "Stacks, bottom first: %s\n" (String.concat " | " (map stack bay));
  Option.iter (fun due -> Printf.printf "Cleared through: %d\n" (Numbers.of_z due)) due;
  (match claim with
  | NoPlan -> Printf.printf "No plan exists.\n"
  | Bounds (lower, plan) ->
      Printf.printf "Lower bound: %d\n" (Numbers.of_nat lower);
      plan |> Option.iter (fun plan ->
          Printf.printf "Plan of length %d: %s\n" (List.length plan) (words (map move plan))));
  Option.iter print_timed timed;
  Printf.printf "Accepted: %s.\n" (status claim timed)
