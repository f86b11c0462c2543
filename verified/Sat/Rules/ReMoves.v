(* Rules on second and later moves (encodings/re-moves.md). *)
From Coq Require Import String List Bool ZArith Lia ZifyBool.
From Cpmp Require Import Sat.Counts Sat.Atoms Sat.Frame Sat.Labels Sat.Times Sat.Slots Sat.Costs
  Sat.Meanings Sat.Rule.
Import ListNotations.
Local Open Scope Z_scope.

Section Stops.
  Context {f : frame} {p : short_plan}.

  (* The mover of a re-move has moved before, and is taken from where it was last put. *)
  Lemma re_mover j c : 1 <= j -> (time j < the_end)%nat -> mover (time j) = c ->
    (first c < time j)%nat /\ stop (time j) c = taken_from (time j).
  Proof.
    intros positive inside <-. pose proof (time_is_re_move j). pose proof (mover_spec (time j)).
    pose proof (place_spec (time j) (mover (time j))). lia.
  Qed.

  (* Re-move j is its mover's placement at j + 1, and no other placement changes. *)
  Lemma next_stop j c : 1 <= j ->
    stop (time (j + 1)) c =
    if (time j <? the_end)%nat && (mover (time j) =? c) then put_on (time j) else stop (time j) c.
  Proof.
    intros positive. unfold stop. rewrite next_slot by assumption.
    destruct (time j <? the_end)%nat eqn:inside, (mover (time j) =? c); cbn [andb];
      now rewrite ?inside.
  Qed.

  Lemma unused j : (time j < the_end)%nat \/ time j = the_end.
  Proof. pose proof (time_inside j). lia. Qed.
End Stops.

Ltac by_next_stop :=
  arguments; rewrite next_stop by assumption; destruct (_ && (mover _ =? _)) eqn:?; lia.

(** Which re-moves there are *)

Lemma some_slot : rule "some_slot" (container c, slot last, derive
  require slack <=? last else "there may be later re-moves";
  Gives (! again c :: map (fun j => who j c) (up_to last))).
Proof.
  arguments. destruct (Nat.ltb_spec (first c) (placement the_end c)) as [twice|]; [|reflexivity].
  destruct (again_has_slot c twice) as (j & number & inside & moves).
  pose proof re_moves_within_slack. apply (one_of j); [|meanings]; lia.
Qed.

Lemma some_mover : rule "some_mover" (slot j, derive Gives (! used j :: map (who j) containers)).
Proof.
  arguments. destruct (Nat.ltb_spec (time j) the_end); [|reflexivity].
  apply (one_of (mover (time j))); [now apply mover_spec | meanings; lia].
Qed.

Lemma one_mover : rule "one_mover" (slot j, container c, container d, derive
  Gives [! who j c; ! who j d]).
Proof. arguments. lia. Qed.

Lemma used_in_order : rule "used_in_order" (slot j, derive Gives [! used (j + 1); used j]).
Proof. arguments. pose proof (time_in_order j). lia. Qed.

Lemma who_used : rule "who_used" (slot j, container c, derive Gives [! who j c; used j]).
Proof. arguments. lia. Qed.

Lemma who_again : rule "who_again" (slot j, container c, derive Gives [! who j c; again c]).
Proof.
  arguments. pose proof (re_mover j c). pose proof (placement_last the_end (time j) c). lia.
Qed.

Lemma who_left : rule "who_left" (slot j, container c, derive Gives [! who j c; has_left j c]).
Proof. arguments. pose proof (re_mover j c). lia. Qed.

(** First moves between them *)

Lemma left_moved : rule "left_moved" (slot j, container c, derive Gives [! has_left j c; moved c]).
Proof. arguments. pose proof (time_inside j). lia. Qed.

Lemma left_at_end : rule "left_at_end" (slot j, container c, derive
  Gives [used j; ! moved c; has_left j c]).
Proof. arguments. lia. Qed.

Lemma left_for_good : rule "left_for_good" (slot j, container c, derive
  Gives [! has_left j c; has_left (j + 1) c]).
Proof. arguments. pose proof (time_in_order j). lia. Qed.

Lemma left_in_order : rule "left_in_order" (slot j, container c, container d, derive
  Gives [! has_left j c; has_left j d; before c d]).
Proof. arguments. lia. Qed.

Lemma takes_turn : rule "takes_turn" (slot j, container c, derive
  Gives (if 1 <? j then [! has_left j c; has_left (j - 1) c; turn j c]
         else [! has_left j c; turn j c])).
Proof. arguments. destruct (Z.ltb_spec 1 j); meanings; lia. Qed.

(* No re-move lies between d's first move and T(j), so c's placement at j has been made by then. *)
Lemma uncovered : rule "uncovered" (slot j, container c, container d, derive
  Gives [! turn j d; ! at_stop j c (home d); before d c]).
Proof.
  arguments. pose proof (time_inside j). destruct (_ && negb _) eqn:its_turn; [|reflexivity].
  destruct (first_spec d) as [|[moves mover_is]]; [lia|].
  assert (re_moves (first d) = j - 1) as between.
  { pose proof (time_spec j (first d)). pose proof (time_spec (j - 1) (S (first d))) as previous.
    pose proof (re_moves_grow (first d) (first d)).
    cbn [re_moves] in previous. rewrite mover_is in previous. lia. }
  apply (placement_at_slot _ _ c) in between; [|lia].
  pose proof (first_apart d c). pose proof (arrived_later (time j) c d). lia.
Qed.

(** Where containers stop *)

Lemma first_stop : rule "first_stop" (container c, derive
  Gives [! moved c; ! at_stop 1 c (home c)]).
Proof. arguments. pose proof (first_move_leaves (time 1) c (first_slot c)). lia. Qed.

Lemma some_stop : rule "some_stop" (slot j, container c, derive Gives (map (at_stop j c) stacks)).
Proof. arguments. apply (one_of (stop (time j) c)); [now apply stop_inside | meanings; lia]. Qed.

Lemma one_stop : rule "one_stop" (slot j, container c, stack s, stack t, derive
  require negb (s =? t) else "the stacks are the same";
  Gives [! at_stop j c s; ! at_stop j c t]).
Proof. arguments. lia. Qed.

Lemma waits : rule "waits" (slot j, container c, stack s, derive
  Gives [who j c; ! at_stop j c s; at_stop (j + 1) c s]).
Proof. by_next_stop. Qed.

Lemma waited : rule "waited" (slot j, container c, stack s, derive
  Gives [who j c; at_stop j c s; ! at_stop (j + 1) c s]).
Proof. by_next_stop. Qed.

Lemma last_stop : rule "last_stop" (slot j, container c, stack s, derive
  Gives [used j; ! at_stop j c s; dest c s]).
Proof. arguments. destruct (unused j) as [| ->]; lia. Qed.

Lemma last_stop_back : rule "last_stop_back" (slot j, container c, stack s, derive
  Gives [used j; at_stop j c s; ! dest c s]).
Proof. arguments. destruct (unused j) as [| ->]; lia. Qed.

(** The two stacks of a re-move *)

Lemma source_of : rule "source_of" (slot j, container c, stack s, derive
  Gives [! who j c; ! at_stop j c s; source j s]).
Proof. arguments. pose proof (re_mover j c). lia. Qed.

Lemma from_source : rule "from_source" (slot j, container c, stack s, derive
  Gives [! who j c; at_stop j c s; ! source j s]).
Proof. arguments. pose proof (re_mover j c). lia. Qed.

Lemma target_of : rule "target_of" (slot j, container c, stack s, derive
  Gives [! who j c; ! at_stop (j + 1) c s; target j s]).
Proof. by_next_stop. Qed.

Lemma to_target : rule "to_target" (slot j, container c, stack s, derive
  Gives [! who j c; at_stop (j + 1) c s; ! target j s]).
Proof. by_next_stop. Qed.

Lemma some_source : rule "some_source" (slot j, derive Gives (! used j :: map (source j) stacks)).
Proof.
  arguments. destruct (Nat.ltb_spec (time j) the_end); [|reflexivity].
  apply (one_of (taken_from (time j))); [now apply legal_stacks | meanings; lia].
Qed.

Lemma one_source : rule "one_source" (slot j, stack s, stack t, derive
  require negb (s =? t) else "the stacks are the same";
  Gives [! source j s; ! source j t]).
Proof. arguments. lia. Qed.

Lemma changes_stack : rule "changes_stack" (slot j, stack s, derive
  Gives [! source j s; ! target j s]).
Proof. arguments. pose proof (legal_stacks (time j)). lia. Qed.

Lemma lies_on_source : rule "lies_on_source" (slot j, container c, stack s, derive
  Gives [! has_left j c; ! at_stop j c s; ! source j s; put_on_source j c]).
Proof. arguments. lia. Qed.

Lemma put_in_source : rule "put_in_source" (slot j, container c, derive
  Gives [! put_on_source j c; in_source j c]).
Proof. arguments. pose proof (place_spec (time j) c). lia. Qed.

Lemma still_in_source : rule "still_in_source" (slot j, container c, derive
  Gives [! source j (home c); has_left j c; in_source j c]).
Proof. arguments. pose proof (place_spec (time j) c). lia. Qed.

(** The order of placements *)

Lemma on_top : rule "on_top" (slot j, container c, container d, derive
  Gives [! who j c; ! put_on_source j d; newer j c d]).
Proof.
  arguments. pose proof (re_mover j c). pose proof (top_moves (time j) c d).
  pose proof (place_spec (time j) c). pose proof (place_spec (time j) d). unfold over in *. lia.
Qed.

Lemma newer_kept : rule "newer_kept" (slot j, container c, container d, derive
  Gives [who j d; ! newer j c d; newer (j + 1) c d]).
Proof.
  arguments. rewrite !next_slot by assumption. destruct (_ && (mover _ =? d)); [reflexivity|].
  pose proof (re_mover j c). pose proof (placement_spec (time j) c).
  destruct (_ && (mover _ =? c)) eqn:moves; lia.
Qed.

Lemma newer_than_left : rule "newer_than_left" (slot j, container c, container d, derive
  Gives [! who j c; ! has_left j d; newer (j + 1) c d]).
Proof.
  arguments. rewrite !next_slot by assumption.
  destruct (_ && (mover _ =? c)) eqn:moves; [|reflexivity].
  pose proof (placement_spec (time j) d). destruct (_ && (mover _ =? d)) eqn:too; lia.
Qed.

Lemma older_than_rest : rule "older_than_rest" (slot j, container c, container d, derive
  Gives [! who j c; has_left j d; ! newer (j + 1) c d]).
Proof.
  arguments. rewrite !next_slot by assumption.
  destruct (_ && (mover _ =? c)) eqn:moves; [|reflexivity].
  pose proof (placement_spec (time j) d). pose proof (bystander (time j) d).
  destruct (_ && (mover _ =? d)) eqn:too; lia.
Qed.

Lemma stacked : rule "stacked" (slot j, container c, container d, derive
  require priority c <? priority d else "the second container's number is not larger";
  Gives [used j; ! together c d; ! moved d; newer j c d]).
Proof.
  arguments. destruct (unused j) as [| ->]; [lia|]. pose proof (ends_sorted c d). unfold over in *.
  lia.
Qed.

Definition re_move_rules : list proved_rule :=
  [entry some_slot; entry some_mover; entry one_mover; entry used_in_order; entry who_used;
   entry who_again; entry who_left; entry left_moved; entry left_at_end; entry left_for_good;
   entry left_in_order; entry takes_turn; entry uncovered; entry first_stop; entry some_stop;
   entry one_stop; entry waits; entry waited; entry last_stop; entry last_stop_back;
   entry source_of; entry from_source; entry target_of; entry to_target; entry some_source;
   entry one_source; entry changes_stack; entry lies_on_source; entry put_in_source;
   entry still_in_source; entry on_top; entry newer_kept; entry newer_than_left;
   entry older_than_rest; entry stacked].
