(* The rule `buffer` of encodings/search.md: a list of positions, none finished, such that the
   start, and every step from a listed position, is listed with at least that budget, or has no
   schedule. *)
From Coq Require Import String List ZArith Lia Bool.
From Cpmp Require Import Statement Base.Bays Base.Good Base.Ints Base.Verdict.
From Cpmp.Search.Math Require Import Game Ranks PlanWins.
From Cpmp.Search.Program Require Import Piles Known Digging Start.
From Cpmp Require Import Buffer.Wins Buffer.Positions Buffer.Steps Buffer.StepsLost.
Import ListNotations.

(* Each position with its budget. The theorem does not need them to arise from the bay. *)
Definition listing := list (state * int).

Section Program.
  Local Open Scope uint63_scope.

  (* From one position. *)
  Definition max_steps : int := 2097152.

  Definition explain (why : fault) (place : int) : verdict :=
    match why with
    | LeftOut =>
        Rejected "the buffer proof leaves out a step from position #, and counting allows it"
          [place]
    | AllClosed => Rejected "in position # of the buffer proof, every stack is closed" [place]
    | TooManySteps => Undecided "position # of the buffer proof has too many steps" [place]
    | TooMuchWork => too_long
    end.

  (* A listed position that fails lemma 1 is lost already. *)
  Definition examine (x : state) (budget : int) (table : known state) : progress :=
    let b := balance_at x in
    if short_of_supply b (piles x) budget then Going table 0
    else require_steps_lost x b budget table max_steps.

  Fixpoint examine_all (listed : listing) (place : int) (table : known state) : verdict :=
    match listed with
    | [] => Accepted
    | (x, budget) :: rest =>
        if in_bounds x budget then
          match examine x budget table with
          | Going table _ => examine_all rest (place + 1) table
          | Stopped why => explain why place
          end
        else Rejected "position # of the buffer proof is out of range" [place]
    end.

  (* It has room for the positions without a schedule too. *)
  Definition table_of (listed : listing) : known state :=
    fold_left (fun table '(x, budget) => add_known (hash_of x) budget x table) listed
      (none_known (16 * count_from 16 listed)).

  Definition check_listing (first : state) (slack : int) (listed : listing) : verdict :=
    if in_bounds first slack then
      match require_lost first (balance_at first) slack (table_of listed) 1 with
      | Going table _ => examine_all listed 1 table
      | Stopped LeftOut => Rejected "the buffer proof leaves out the start" []
      | Stopped why => explain why 0
      end
    else beyond_limits.
End Program.

Local Open Scope Z_scope.

Definition check_buffer (height : nat) (b : bay) (horizon : nat) (listed : listing) : verdict :=
  if within_limits height b && (Z.of_nat horizon <=? limit) then
    let first := State (map int_of (seq 0 (length b))) (start_piles height b) [] [] in
    check_listing first (int_of (horizon - badly_placed b)) listed
  else beyond_limits.

Lemma table_of_lost bound (listed : listing) :
  (forall x budget, In (x, budget) listed -> lost bound x budget) ->
  all_known (lost bound) (table_of listed).
Proof.
  unfold table_of. generalize (all_known_none (lost bound) (16 * count_from 16 listed)).
  generalize (@none_known state (16 * count_from 16 listed)).
  induction listed as [|[x budget] rest IH]; simpl; auto using all_known_add.
Qed.

Lemma examine_all_lost bound listed : forall place table,
  all_known (lost bound) table -> examine_all listed place table = Accepted ->
  forall x budget, In (x, budget) listed -> lost (S bound) x budget.
Proof.
  induction listed as [|[y k] rest IH]; cbn [examine_all]; intros place table known; [easy|].
  destruct (in_bounds y k) eqn:bounds;
    [apply in_bounds_fine in bounds as [ok small] | discriminate].
  assert (shows bound (examine y k table) (lost (S bound) y k)) as shown.
  { unfold examine. destruct short_of_supply eqn:short.
    - split; [assumption|]. intros _.
      exact (short_of_supply_lost _ _ _ _ _ (fine_searchable _ _ _ _ _ ok small)
               (fine_balance _ _ _ _ ok) short).
    - eapply shows_so; [now apply steps_lost|]. intros none ?. apply none. lia. }
  destruct examine as [table' fuel | why]; [destruct shown | now destruct why].
  intros accepts x budget [[= <- <-] | later]; eauto.
Qed.

(* No listed position can be won, by induction on its extent; and so nor can the start. *)
Theorem listed_lost first slack listed : check_listing first slack listed = Accepted ->
  ~ can_win (piles first) (closed first) (waiting first) (to_Z slack).
Proof.
  unfold check_listing. destruct in_bounds eqn:bounds; [|discriminate].
  apply in_bounds_fine in bounds as [ok small]. intros accepts.
  assert (forall bound, all_known (lost bound) (table_of listed) ->
    shows bound (require_lost first (balance_at first) slack (table_of listed) 1)
          (lost bound first slack)) as start.
  { intros. destruct first. now apply require_lost_shows. }
  destruct require_lost as [table fuel | why]; [|now destruct why].
  assert (forall bound, all_known (lost bound) (table_of listed)) as all.
  { induction bound as [|bound IH]; apply table_of_lost; [easy|].
    exact (examine_all_lost _ _ _ _ (proj1 (start _ IH)) accepts). }
  apply (proj2 (start _ (all (S (extent (piles first)))))). lia.
Qed.

Theorem buffer_sound height b horizon listed :
  fits height b -> (badly_placed b <= horizon)%nat ->
  check_buffer height b horizon listed = Accepted -> refuted height b horizon.
Proof.
  unfold check_buffer. intros low enough. destruct (_ && _) eqn:sizes; [|discriminate].
  apply andb_prop in sizes as [limited few].
  intros none%listed_lost plan valid%ranked_sorts. apply Nat.nle_gt. intros short. apply none.
  apply (plan_wins _ (ground_of b)) in valid; [|intros c ?%ranked_range; lia].
  destruct (start_piles_spec _ _ limited low) as (_ & same & _). rewrite <- same in valid.
  apply (winnable_more _ _ _ valid). rewrite ranked_badly_placed, int_of_spec; lia.
Qed.
