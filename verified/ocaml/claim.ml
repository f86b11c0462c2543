(* The bay, the deadline and the claim of certificate.json as the values of Statement.v and
   Cleared.v, and those values as text. It accepts the same files as cpmpsat/checker/claim.py. *)
open Json

type t = {
  height : Datatypes.nat;
  due : BinNums.coq_Z option;  (* None for a full sort *)
  bay : Statement.bay;
  claim : Statement.claim;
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

let status : Statement.claim -> string = function
  | NoPlan -> "infeasible"
  | Bounds (lower, Some plan) when Numbers.of_nat lower = List.length plan -> "optimal"
  | Bounds _ -> "bounded"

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
  let due =
    match whole "the format" (field "format") with
    | 1 when List.mem_assoc "clear_through" fields ->
        fail "format 1 is a full sort, and has no 'clear_through'"
    | 1 -> None
    | 2 -> Some (Numbers.to_z (whole "'clear_through'" (field "clear_through")))
    | format -> fail "format %d is unknown; this release reads 1 and 2" format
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
  if field "status" <> Text (status claim) then
    fail "its lower bound and plan make the status '%s'" (status claim);
  match optional "proof" (Text usual) with
  | Text kind -> { height; due; bay; claim; kind }
  | _ -> fail "the kind of proof must be text"

let print height due (bay : Statement.bay) (claim : Statement.claim) =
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
  Printf.printf "Accepted: %s.\n" (status claim)
