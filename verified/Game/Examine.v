(* Goes through every step from a listed position, and confirms that its result is cut. *)
From Coq Require Import String List ZArith Lia Permutation Morphisms Bool.
From Cpmp Require Import Base.Ints Base.Verdict.
From Cpmp.Search.Math Require Import Sums Game.
From Cpmp.Search.Program Require Import Piles Balance Known Digging.
From Cpmp Require Import Buffer.Wins Buffer.Positions Buffer.Steps.
From Cpmp Require Import Game.Tolls Game.Openings Game.Loose Game.Cuts.
Import ListNotations.

Section Program.
  Local Open Scope uint63_scope.
  Variable g : game.

  (* Tests each item, with those before it (the nearest first) and those after it. *)
  Fixpoint each_choice {A} (test : list A -> A -> list A -> verdict) (before items : list A) :=
    match items with
    | [] => Accepted
    | item :: after => test before item after;; each_choice test (item :: before) after
    end.

  Definition toll_of (spare free : int) : int :=
    match tolled g with Some (slots, _) => if slots <? spare + free then 1 else 0 | None => 0 end.

  (* Container c goes on the receiver (top, free) from a stack with `spare` free slots, after any
     from the buffer that fit. `depth` is as long as the buffer, and bounds the recursion. *)
  Fixpoint deliveries (depth : list int) ns ps rs ws (c spare top free : int) b budget : verdict :=
    let toll := toll_of spare free in
    (if budget <? toll then Accepted
     else cut g (State ns ps (add_receiver c (free - 1) rs) ws) (shift top c free b)
              (budget - toll));;
    match depth with
    | _ :: depth =>
        if 1 <? free then
          each_choice (fun before w after =>
            if (c <=? w) && (w <=? top) && negb (repeats w before) then
              deliveries depth ns ps rs (rev_append before after) c spare w (free - 1)
                         (shift top w free b) budget
            else Accepted) [] ws
        else Accepted
    | [] => Accepted
    end.

  (* If the delivery is cut in the loose game with an empty buffer, no unpark can save it. This is
     asked only where something could be unparked. *)
  Definition fails_loosely ns ps rs ws (c top free : int) b budget : bool :=
    (1 <? free) && existsb (fun w => (c <=? w) && (w <=? top)) ws &&
    accepted (cut (Game None (loosely g)) (State ns ps (add_receiver c (free - 1) rs) [])
                  (emptied_balance ws (shift top c free b)) budget).

  (* The steps of the stack between `before` and `after`. Once the parks so far leave no schedule,
     no step that begins with them need be tried. *)
  Fixpoint stack_steps (leaving : list int) (count l m : int) d ns before after rs ws b budget :=
    match leaving with
    | [] => cut g (State ns (rev_append before (Pile [] count l m d :: after)) rs ws) b budget
    | c :: rest =>
        let ps := rev_append before (Pile rest (count - 1) l m d :: after) in
        each_choice (fun lower r higher =>
          if (c <=? fst r) && (0 <? snd r) then
            let others := rev_append lower higher in
            if fails_loosely ns ps others ws c (fst r) (snd r) b budget then Accepted
            else deliveries ws ns ps others ws c (m - count) (fst r) (snd r) b budget
          else Accepted) [] rs;;
        if budget =? 0 then Accepted
        else match (if count =? 1 then Scheduled else exact_search b ps rs (budget - 1)) with
             | Lost => Accepted
             | _ => stack_steps rest (count - 1) l m d ns before after rs (add_waiting c ws) b
                                (budget - 1)
             end
    end.

  Definition closing_steps (p : pile) ns before after rs ws b budget : verdict :=
    cut g (State (without (length before) ns) (rev_append before after)
                 (add_receiver (p_level p) (p_room p) rs) ws) b budget;;
    match p_below p with
    | level :: deeper =>
        if budget =? 0 then Accepted
        else cut g (State ns (rev_append before (dig_pile p level deeper :: after)) rs ws)
                 (shift (p_level p) level (p_room p + 1) b) (budget - 1)
    | [] => Accepted
    end.

  Definition examine_position (x : state) (budget : int) : verdict :=
    let (ns, ps, rs, ws) := x in
    let b := balance_of ps rs ws in
    match ps, first_cleared [] ps with
    | [], _ => Rejected "the game proof lists a position in which every stack is closed" []
    | _, Some (before, p, after) => closing_steps p ns before after rs ws b budget
    | _, None =>
        each_choice (fun before p after =>
          stack_steps (p_leaving p) (p_count p) (p_level p) (p_room p) (p_below p) ns before after
                      rs ws b budget) [] ps
    end.
End Program.

Local Open Scope Z_scope.

Lemma put_back {A} (before after : list A) item :
  rev_append before (item :: after) ~= item :: rev_append before after.
Proof. rewrite !rev_append_rev. symmetry. apply Permutation_middle. Qed.

Lemma each_choice_spec {A} test (items : list A) : forall before,
  each_choice test before items = Accepted -> forall front item after,
  items = front ++ item :: after -> test (rev_append front before) item after = Accepted.
Proof.
  induction items as [|first items IH]; intros before all [|other front] item after; try easy;
    intros [= -> ->]; apply both_accepted in all as [? ?]; simpl; auto.
Qed.

(* An item of a list that is seen through f, and the others. *)
Lemma chosen {A B} (f : A -> B) test items y others :
  each_choice test [] items = Accepted -> map f items ~= y :: others ->
  exists before item after, test before item after = Accepted /\ y = f item /\
    items ~= item :: rev_append before after /\ others ~= map f (rev_append before after).
Proof.
  intros all order. assert (In y (map f items)) as (item & <- & inside)%in_map_iff.
  { rewrite order. apply in_eq. }
  apply in_split in inside as (front & after & ->). exists (rev_append front []), item, after.
  split; [now apply (each_choice_spec _ _ _ all)|].
  rewrite !rev_append_rev, app_nil_r, rev_involutive. rewrite <- Permutation_middle in *.
  repeat split; [reflexivity | now apply Permutation_cons_inv in order].
Qed.

(* Of equal neighbours in the buffer, the first is tried. *)
Lemma first_of_equals ws w : In w ws -> forall before, repeats w before = false ->
  exists front after, ws = front ++ w :: after /\ repeats w (rev_append front before) = false.
Proof.
  induction ws as [|v ws IH]; [easy|]. intros inside before fresh.
  destruct (eqs v w) as [-> | other]; [now exists [], ws|]. destruct inside as [|inside]; [easy|].
  destruct (IH inside (v :: before)) as (front & after & -> & ?); [now apply eqb_false_complete|].
  now exists (v :: front), after.
Qed.

Lemma first_cleared_spec ps : forall seen before p after,
  first_cleared seen ps = Some (before, p, after) ->
  p_leaving p = [] /\ rev_append seen ps = rev_append before (p :: after).
Proof.
  induction ps as [|q ps IH]; simpl; [easy|]. intros *.
  destruct (p_leaving q) eqn:none; [now intros [= <- <- <-] | apply IH].
Qed.

Lemma none_cleared ps : forall seen, first_cleared seen ps = None ->
  Forall (fun p => p_leaving p <> []) ps.
Proof.
  induction ps as [|q ps IH]; simpl; [auto|]. intros seen.
  destruct (p_leaving q) eqn:some; [easy|]. intros ?%IH. constructor; congruence.
Qed.

Section Sound.
Variables (bound : Z) (g : game).
Hypothesis listed : trusted bound g.
Notation slots := (free_of g).
Notation free_slots := (option_map to_Z slots).
Notation can_pay := (can_pay slots).
Let cut_lost := cut_lost _ _ listed.

Lemma deliveries_lost ns ps rs c spare rest l m d O budget :
  map open_of ps ~= Open rest l m d :: O -> bulk ps < bound -> to_Z budget <= limit ->
  to_Z spare = m - Z.of_nat (S (length rest)) -> to_Z spare <= limit ->
  forall r B, delivery free_slots (to_Z c) rest l m d O (map receiver_of rs) (to_Z budget) r B ->
  forall depth ws top free b, r = (to_Z top, to_Z free) -> B ~= map to_Z ws ->
  (length ws <= length depth)%nat -> fine b ps ((top, free) :: rs) (c :: ws) ->
  deliveries g depth ns ps rs ws c spare top free b budget <> Accepted.
Proof.
  intros stacks small cheap gap narrow r B step.
  induction step as [? ? B low space win | w ? ? B B' waits low space step IH];
    intros depth ws top' free' b [= -> ->] waiting deep ok accepts;
    pose proof (Forall_inv (fine_rooms _ _ _ _ ok)) as short; cbn [snd] in short.
  - assert (forall toll, to_Z toll = Tolls.toll free_slots m rest (to_Z free') ->
      (if (budget <? toll)%uint63 then Accepted
       else cut g (State ns ps (add_receiver c (free' - 1) rs) ws) (shift top' c free' b)
                (budget - toll)) <> Accepted) as refused.
    { intros toll due. rewrite <- due in win. pose proof (pays_budget _ _ _ _ _ win).
      destruct (ltbP budget toll); [lia|]. intros cuts.
      apply cut_lost in cuts; auto using fine_add_receiver, fine_unpark; [|lia].
      apply cuts, can_pay_add_receiver. unfold Cuts.can_pay. cbn [map]. unfold receiver_of at 1.
      cbn [fst snd]. rewrite stacks, <- waiting, !sub_exact by lia. exact win. }
    destruct depth; apply both_accepted, proj1 in accepts; revert accepts; apply refused;
      unfold toll, toll_of, free_of;
      (destruct (tolled g) as [[all ?]|]; [cbn [option_map fst] | reflexivity]);
      rewrite <- gap, <- add_exact by lia;
      destruct (ltbP all (spare + free')), (Z.ltb_spec (to_Z all) (to_Z (spare + free'))); lia.
  - pose proof (delivery_fits _ _ _ _ _ _ _ _ _ _ _ step) as [above more]. cbn [fst snd] in *.
    rewrite waiting in waits. assert (In w (map to_Z ws)) as (v & <- & inside)%in_map_iff.
    { rewrite waits. apply in_eq. }
    destruct (first_of_equals _ _ inside [] eq_refl) as (front & after & -> & fresh).
    rewrite <- Permutation_middle in waits, ok, deep. apply Permutation_cons_inv in waits.
    destruct depth as [|? depth]; [easy|]. apply both_accepted, proj2 in accepts.
    destruct (ltbP 1 free'); [|lia].
    pose proof (each_choice_spec _ _ _ accepts _ _ _ eq_refl) as tried. cbv beta in tried.
    rewrite fresh, (proj2 (leb_spec c v)), (proj2 (leb_spec v top')) in tried by assumption.
    rewrite !rev_append_rev, app_nil_r, rev_involutive in tried. revert tried. apply IH.
    + f_equal. lia.
    + now symmetry.
    + now apply le_S_n.
    + apply fine_unpark; [assumption | now rewrite perm_swap].
Qed.

Lemma loosely_lost ns ps rs ws c top free rest l m d O b budget :
  map open_of ps ~= Open rest l m d :: O -> bulk ps < bound -> to_Z budget <= limit ->
  fine b ps ((top, free) :: rs) (c :: ws) ->
  fails_loosely g ns ps rs ws c top free b budget = true ->
  ~ delivery free_slots (to_Z c) rest l m d O (map receiver_of rs) (to_Z budget)
             (to_Z top, to_Z free) (map to_Z ws).
Proof.
  intros stacks small cheap ok [_ cuts%accepted_true]%andb_prop step.
  pose proof (delivery_fits _ _ _ _ _ _ _ _ _ _ _ step) as [_ space].
  apply loose_delivery in step. cbn [snd] in *.
  assert (trusted bound (Game None (loosely g))) as loose by (split; [apply listed | easy]).
  apply (Cuts.cut_lost _ _ loose) in cuts; auto using fine_emptied, fine_add_receiver, fine_unpark.
  apply cuts, can_pay_add_receiver. unfold Cuts.can_pay. cbn [map]. unfold receiver_of at 1.
  cbn [fst snd]. rewrite stacks, sub_exact by (clear - space; lia). exact step.
Qed.

Lemma stack_steps_lost l m d ns before after rs b leaving : forall count ws budget,
  let others := rev_append before after in
  fine b (Pile leaving count l m d :: others) rs ws -> to_Z budget <= limit ->
  bulk (Pile (tl leaving) count l m d :: others) < bound ->
  stack_steps g leaving count l m d ns before after rs ws b budget = Accepted ->
  ~ stack_step free_slots (map to_Z leaving) (to_Z l) (to_Z m) (map to_Z d) (map open_of others)
               (map receiver_of rs) (map to_Z ws) (to_Z budget).
Proof.
  induction leaving as [|c rest IH]; intros count ws budget others ok cheap small;
    cbn [stack_steps stack_step map].
  - intros cuts. apply cut_lost in cuts; unfold bulk; rewrite ?put_back in *; assumption.
  - pose proof (Forall_inv (fine_piles _ _ _ _ ok)) as [counted sizes]%pile_sizes.
    unfold leavers in counted. cbn [open_of leaving p_leaving p_count p_room map length] in *.
    apply fine_park in ok.
    intros [all parks]%both_accepted [(r & R & closed & step) | step].
    + destruct (chosen _ _ _ _ _ all closed) as (lower & [top free] & higher & tried & -> & rs' & R').
      pose proof (delivery_fits _ _ _ _ _ _ _ _ _ _ _ step) as [low space].
      cbn [receiver_of fst snd] in *.
      rewrite (proj2 (leb_spec c top)), (proj2 (ltb_spec 0 free)) in tried by assumption.
      eapply delivery_permuted in step; [| reflexivity | exact R' | reflexivity].
      set (ps := rev_append before _) in tried.
      assert (map open_of ps ~= Open (map to_Z rest) (to_Z l) (to_Z m) (map to_Z d) ::
                                map open_of others) by (subst ps; now rewrite put_back).
      assert (bulk ps < bound) by (unfold ps, bulk; now rewrite put_back).
      assert (fine b ps ((top, free) :: rev_append lower higher) (c :: ws))
        by (subst ps; now rewrite put_back, <- rs').
      cbn [andb] in tried. destruct fails_loosely eqn:loose.
      * revert step. eapply loosely_lost; eassumption.
      * revert tried. eapply deliveries_lost; try exact step; try reflexivity; try assumption.
        all: clear - counted sizes; lia.
    + pose proof (stack_step_pays _ _ _ _ _ _ _ _ _ step) as win.
      pose proof (pays_budget _ _ _ _ _ win) as enough.
      assert (to_Z (budget - 1) = to_Z budget - 1) as less by (clear - enough; lia).
      destruct (eqbP budget 0) as [none|_]; [rewrite to_Z_0 in none; clear - none enough; lia|].
      assert (to_Z (budget - 1) <= limit) by (rewrite less; clear - cheap; lia).
      rewrite <- less in win, step.
      assert (stack_steps g rest (count - 1) l m d ns before after rs (add_waiting c ws) b
                (budget - 1) = Accepted) as later.
      { destruct (count =? 1)%uint63; [exact parks|].
        destruct exact_search eqn:none; [|exact parks ..].
        apply (unscheduled_lost slots _ _ _ (c :: ws)) in none; rewrite ?put_back in *; easy. }
      apply IH in later; [| now rewrite add_waiting_adds | assumption |].
      * apply later. revert step. apply stack_step_permuted; [reflexivity|].
        now rewrite add_waiting_adds.
      * clear - small. subst others. unfold bulk in *.
        destruct rest; cbn [tl total p_leaving p_below length] in *; lia.
Qed.

Lemma closing_steps_lost p ns before after rs ws b budget :
  let ps := p :: rev_append before after in
  p_leaving p = [] -> fine b ps rs ws -> to_Z budget <= limit -> bulk ps <= bound ->
  closing_steps g p ns before after rs ws b budget = Accepted ->
  ~ can_pay ps rs ws (to_Z budget).
Proof.
  intros ps none ok cheap small [closes digs]%both_accepted win. subst ps.
  unfold Cuts.can_pay in win. cbn [map] in win. unfold open_of at 1 in win. rewrite none in win.
  unfold bulk in small. cbn [total] in small.
  apply close_or_dig in win as [win | (next & deeper & levels & win)].
  - apply (fine_close _ _ _ _ _ none), fine_add_receiver in ok.
    apply (cut_lost _ _ _ _ _ _ ok cheap closes); [clear - small; unfold bulk; lia|].
    apply can_pay_add_receiver. exact win.
  - destruct (p_below p) as [|level lower] eqn:under; [easy|]. injection levels as <- <-.
    pose proof (pays_budget _ _ _ _ _ win) as enough.
    destruct (eqbP budget 0) as [zero|_]; [clear - zero enough; lia|].
    pose proof (fine_dig _ _ _ _ _ _ _ none under ok) as dug. rewrite <- put_back in dug.
    assert (to_Z (budget - 1) = to_Z budget - 1) as less by (clear - enough; lia).
    refine (cut_lost _ _ _ _ _ _ dug _ digs _ _).
    + clear - less cheap. lia.
    + clear - small. unfold bulk. rewrite put_back.
      cbn [total dig_pile p_leaving p_below length] in *. rewrite app_length. cbn [length]. lia.
    + rewrite put_back, less. unfold Cuts.can_pay. cbn [map].
      rewrite (dig_pile_open _ _ _ (Forall_inv (fine_piles _ _ _ _ ok)) none). exact win.
Qed.

Theorem examined_lost x budget : in_bounds x budget = true ->
  examine_position g x budget = Accepted -> lost_below slots (bound + 1) x budget.
Proof.
  intros [ok cheap]%in_bounds_fine. destruct x as [ns ps rs ws].
  unfold lost_below, examine_position, balance_at in *. cbn [piles closed waiting] in *.
  revert ok. generalize (balance_of ps rs ws). intros b ok accepts small.
  destruct ps as [|q qs]; [discriminate accepts|].
  destruct (first_cleared [] (q :: qs)) as [[[before p] after]|] eqn:first.
  - apply first_cleared_spec in first as [none parts]. cbn [rev_append] in parts.
    unfold bulk in small. rewrite parts, put_back in ok, small |- *.
    apply (closing_steps_lost _ _ _ _ _ _ _ _ none ok cheap) in accepts; [exact accepts|].
    clear - small. unfold bulk. lia.
  - apply none_cleared in first.
    intros (o & O & stacks & step)%park_and_deliver; [|discriminate].
    destruct (chosen _ _ _ _ _ accepts stacks) as (before & p & after & tried & -> & ps & O').
    unfold bulk in small. rewrite ps in ok, small, first. apply Forall_inv in first.
    destruct p as [leaving count l m d]. apply stack_steps_lost in tried; auto.
    + apply tried. revert step. now apply stack_step_permuted.
    + clear - small first. unfold bulk. cbn [p_leaving] in *.
      destruct leaving; [easy|]. cbn [tl total p_leaving p_below p_count length] in *. lia.
Qed.

End Sound.
