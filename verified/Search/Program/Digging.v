(* The rule `digging` of encodings/search.md: a position with no schedule cannot be won. *)
From Coq Require Import List ZArith Lia Bool.
From Cpmp Require Import Base.Ints.
From Cpmp.Search.Math Require Import Sums Game Supply Schedules NextStack GameSchedule.
From Cpmp.Search.Program Require Import Piles Balance Deal Need Extend ExtendSound.
Import ListNotations.

(* `GaveUp`: the search took too long. *)
Inductive outcome := Lost | Scheduled | GaveUp.

Section Program.
Local Open Scope uint63_scope.

(* Lemma 1 alone, which is quick. *)
Definition short_of_supply (b : balance) (piles : list pile) (budget : int) : bool :=
  budget <? digs_of (assess b piles budget).

Fixpoint receiver_levels (rs : list (int * int)) (levels : list int) : list int :=
  match rs with
  | [] => levels
  | (level, free) :: rest =>
      receiver_levels rest (if free =? 0 then levels else add_level level levels)
  end.

Fixpoint receiver_room (rs : list (int * int)) : int :=
  match rs with [] => 0 | (_, free) :: rest => free + receiver_room rest end.

(* A step of the search closes a stack or digs one, and no bay that can be read allows so many. *)
Definition search_depth : nat := Nat.mul 64 64.

(* Minutes of work, for one position. *)
Definition search_work : int := 68719476736.

Definition completed (n : need) (piles : list pile) (rs : list (int * int)) (budget : int)
    : outcome :=
  let answer :=
    extend search_depth piles (receiver_levels rs []) (receiver_room rs) budget n search_work in
  if refutes answer then Lost else if work_left answer =? 0 then GaveUp else Scheduled.

(* Conversion must never run the search. *)
Global Opaque search_depth.

(* It answers `Scheduled` only if there is a schedule, though nothing rests on that. *)
Definition exact_search (b : balance) (piles : list pile) (rs : list (int * int)) (budget : int)
    : outcome :=
  completed (assess b piles budget) piles rs budget.

(* The budget pays for digging everything out and repeating it all. *)
Fixpoint ample (piles : list pile) (budget : int) : bool :=
  match piles with
  | [] => true
  | p :: rest =>
      let cost := p_count p + 2 * count_from 0 (p_below p) in
      (cost <=? budget) && ample rest (budget - cost)
  end.

(* "Ample budgets": with one, only lemma 1 refutes. *)
Definition search_schedule (b : balance) (piles : list pile) (rs : list (int * int)) (budget : int)
    : outcome :=
  let n := assess b piles budget in
  if budget <? digs_of n then Lost
  else if ample piles budget then Scheduled
  else completed n piles rs budget.

End Program.

Local Open Scope Z_scope.

Record searchable (piles : list pile) (rs : list (int * int)) (budget : int) : Prop := {
  searchable_piles : Forall pile_ok piles;
  searchable_width : Z.of_nat (length piles) <= limit;
  searchable_receivers : Z.of_nat (length rs) <= limit;
  searchable_room : Forall (fun r => to_Z (snd r) <= limit) rs;
  searchable_budget : to_Z budget <= limit;
}.

Lemma receiver_levels_spec rs : forall levels, falling levels ->
  falling (receiver_levels rs levels) /\ forall g,
    at_least g (map to_Z (receiver_levels rs levels)) =
    at_least g (levels_of (receivers (position_of [] rs []))) + at_least g (map to_Z levels).
Proof.
  induction rs as [|[level free] rs IH]; intros levels ordered; [now split|].
  cbn [receiver_levels position_of receivers map fst snd] in *. setoid_rewrite levels_cons.
  destruct (eqbP free 0), (Z.leb_spec 1 (to_Z free)); try lia;
    [|apply (add_level_falling level) in ordered]; apply IH in ordered as [ordered counts];
    (split; [exact ordered|]); intros g; rewrite counts, ?add_level_counts; lia.
Qed.

Lemma receiver_room_spec rs :
  to_Z (receiver_room rs) = total snd (receivers (position_of [] rs [])) mod wB.
Proof.
  induction rs as [|[level free] rs IH]; [reflexivity|]. cbn [receiver_room].
  now rewrite add_spec, IH, Zplus_mod_idemp_r.
Qed.

Lemma searchable_sizes piles rs waiting budget : searchable piles rs budget ->
  0 <= total snd (receivers (position_of [] rs [])) <= limit * limit /\
  forall g, - 2 * limit * limit <= excess (position_of piles rs waiting) g.
Proof.
  intros [ok narrow few rooms _].
  assert (forall g, - limit * Z.of_nat (length piles) <= total (surplus g) (map open_of piles))
    as stacks.
  { intros g. clear narrow.
    induction ok as [|p piles ?%pile_sizes _ IH]; cbn [map total length]; [lia|].
    unfold surplus at 1. pose proof (at_least_range g (leaving (open_of p))). cbn [room open_of].
    by_reach. }
  assert (forall g, let closed := receivers (position_of [] rs []) in
          0 <= total (fun r => reach g (fst r) (snd r)) closed <= total snd closed /\
          total snd closed <= limit * Z.of_nat (length rs)) as closed.
  { intros g. clear few. cbn [position_of receivers].
    induction rooms; cbn [map total length fst snd]; by_reach. }
  split; [specialize (closed 0); cbv zeta in closed; lia|]. intros g. specialize (stacks g).
  specialize (closed g).
  unfold excess. cbn [position_of opens receivers buffer] in *.
  pose proof (at_least_range g (map to_Z waiting)). lia.
Qed.

Section Position.
Variables (b : balance) (piles : list pile) (rs : list (int * int)) (waiting : list int)
  (budget : int).
Let p := position_of piles rs waiting.
Hypothesis (sizes : searchable piles rs budget) (described : balanced b p).

Lemma start_node :
  node_ok piles (receiver_levels rs []) (receiver_room rs) budget (assess b piles budget)
          (excess p).
Proof.
  destruct (searchable_sizes _ _ waiting _ sizes) as [room bounded].
  destruct sizes as [ok narrow _ _ cheap]. split.
  - exact ok.
  - apply receiver_levels_spec. constructor.
  - apply assess_ok; auto. intros g. specialize (bounded g). unfold p. lia.
  - rewrite receiver_room_spec. lia.
  - intros g. specialize (bounded g). unfold p. lia.
Qed.

Lemma winnable_start : winnable p (to_Z budget) ->
  has_schedule (map open_of piles) (excess p) (map to_Z (receiver_levels rs []))
    (to_Z (receiver_room rs)) (to_Z budget).
Proof.
  intros win%winnable_scheduled.
  - destruct (searchable_sizes _ _ waiting _ sizes) as [room _].
    rewrite receiver_room_spec, Z.mod_small by lia.
    apply (monotonicity _ _ _ _ _ _ _ _ _ win); try reflexivity.
    intros g. rewrite (proj2 (receiver_levels_spec rs [] (Sorted.SSorted_nil _))). simpl. lia.
  - split; apply Forall_map.
    + generalize (searchable_piles _ _ _ sizes). apply Forall_impl. now intros ? [].
    + apply Forall_forall. intros. apply to_Z_bounded.
Qed.

Theorem short_of_supply_lost : short_of_supply b piles budget = true -> ~ winnable p (to_Z budget).
Proof.
  intros lacking%ltb_spec scheduled%winnable_start. destruct start_node as [_ _ [digs _] _ _].
  apply (has_schedule_digs _ _ _ _ _ _ digs) in scheduled. lia.
Qed.

Theorem exact_search_lost : exact_search b piles rs budget = Lost -> ~ winnable p (to_Z budget).
Proof.
  unfold exact_search, completed. generalize search_depth, search_work. intros fuel work.
  destruct (refutes _) eqn:refuted; [|now destruct (_ =? _)%uint63].
  intros _ scheduled%winnable_start.
  exact (extend_sound _ _ _ _ _ _ _ _ start_node refuted scheduled).
Qed.

Theorem search_schedule_lost :
  search_schedule b piles rs budget = Lost -> ~ winnable p (to_Z budget).
Proof.
  unfold search_schedule.
  destruct (budget <? _)%uint63 eqn:lacking; [intros _; now apply short_of_supply_lost|].
  destruct ample; [discriminate|]. pose proof exact_search_lost as lost.
  unfold exact_search in lost. exact lost.
Qed.

End Position.
