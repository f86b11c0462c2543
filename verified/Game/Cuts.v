(* "Cuts" of encodings/game.md: a position is lost if it is listed, if its lift or its loosening is
   listed, or if it has no schedule. *)
From Coq Require Import String List ZArith Lia Permutation Morphisms Bool.
From Cpmp Require Import Base.Ints Base.Verdict.
From Cpmp.Search.Math Require Import Sums Game.
From Cpmp.Search.Program Require Import Piles Balance Need Known Digging Start.
From Cpmp Require Import Buffer.Wins Buffer.Positions Game.Tolls Game.Loose.
Import ListNotations.

Section Program.
  Local Open Scope uint63_scope.

  (* Here the `numbers` of a state say which containers are guests: the leaving ones on top of each
     stack, while it has fewer free slots than its number. No proof depends on them. *)
  Fixpoint lift_pile (number : int) (leaving : list int) (count l m : int) d ws : pile * list int :=
    match leaving with
    | c :: rest =>
        if m - count <? number then lift_pile number rest (count - 1) l m d (add_waiting c ws)
        else (Pile leaving count l m d, ws)
    | [] => (Pile [] count l m d, ws)
    end.

  Definition has_guest (number : int) (p : pile) : bool :=
    (p_room p - p_count p <? number) && (0 <? p_count p).

  Fixpoint has_guests (ns : list int) (ps : list pile) : bool :=
    match ns, ps with
    | n :: ns, p :: ps => has_guest n p || has_guests ns ps
    | _, _ => false
    end.

  Fixpoint lift_piles (ns : list int) (ps : list pile) (ws : list int) : list pile * list int :=
    match ns, ps with
    | n :: ns, p :: ps =>
        let (ps, ws) := lift_piles ns ps ws in
        if has_guest n p then
          let (p, ws) :=
            lift_pile n (p_leaving p) (p_count p) (p_level p) (p_room p) (p_below p) ws in
          (p :: ps, ws)
        else (p :: ps, ws)
    | _, _ => (ps, ws)
    end.

  Definition lifted (x : state) : state :=
    let (ps, ws) := lift_piles (numbers x) (piles x) (waiting x) in
    State (numbers x) ps (closed x) ws.

  Definition emptied (x : state) : state := State (numbers x) (piles x) (closed x) [].

  Fixpoint emptied_balance (ws : list int) (b : balance) : balance :=
    match ws with [] => b | w :: rest => emptied_balance rest (weigh w (0 - 1) b) end.

  (* The list without an item that passes the test. *)
  Fixpoint take_out {A} (test : A -> bool) (items : list A) : option (list A) :=
    match items with
    | [] => None
    | item :: rest => if test item then Some rest else option_map (cons item) (take_out test rest)
    end.

  Fixpoint same_multiset {A} (same : A -> A -> bool) (xs ys : list A) : bool :=
    match xs, ys with
    | [], [] => true
    | [], _ => false
    | x :: xs, _ =>
        match take_out (same x) ys with Some ys => same_multiset same xs ys | None => false end
    end.

  Definition alike (x y : state) : bool :=
    same_multiset same_pile (piles x) (piles y) &&
    same_list same_receiver (closed x) (closed y) && same_ints (waiting x) (waiting y).

  Definition scrambled (sum : int) : int := sum lxor (sum >> 32).

  Fixpoint mix_all (sum : int) (words : list int) : int :=
    match words with [] => sum | word :: rest => mix_all (mix sum word) rest end.

  Fixpoint piles_hash (sum : int) (ps : list pile) : int :=
    match ps with
    | [] => sum
    | p :: rest =>
        let own := mix_all (mix (p_level p << 10) (p_room p)) (p_leaving p) in
        piles_hash (sum + scrambled own) rest
    end.

  Fixpoint receivers_hash (sum : int) (rs : list (int * int)) : int :=
    match rs with [] => sum | (l, m) :: rest => receivers_hash (mix sum (l << 10 + m)) rest end.

  Definition position_hash (x : state) : int :=
    scrambled (mix_all (receivers_hash (piles_hash 0 (piles x)) (closed x)) (waiting x)).

  Definition is_listed (table : known state) (x : state) (budget : int) : bool :=
    is_known (alike x) (position_hash x) budget table.

  (* The game with tolls has the bay's free slots and its own table. Both have the loose one. *)
  Record game := Game { tolled : option (int * known state); loosely : known state }.

  Definition free_of (g : game) : option int := option_map fst (tolled g).

  Definition is_covered (g : game) (x : state) (budget : int) : bool :=
    let guests := has_guests (numbers x) (piles x) in
    let easier := if guests then lifted x else x in
    is_listed (loosely g) (emptied easier) budget ||
    match tolled g with
    | Some (_, table) => (guests && is_listed table easier budget) || is_listed table x budget
    | None => false
    end.

  Definition left_out : verdict := Rejected "the game proof leaves out a position" [].

  Definition cut (g : game) (x : state) (b : balance) (budget : int) : verdict :=
    let n := assess b (piles x) budget in
    if (budget <? digs_of n) || is_covered g x budget then Accepted
    else match completed n (piles x) (closed x) budget with
         | Lost => Accepted
         | Scheduled => left_out
         | GaveUp => too_long
         end.
End Program.

Local Open Scope Z_scope.

Lemma take_out_spec {A} (test : A -> bool) items : forall rest,
  take_out test items = Some rest -> exists item, test item = true /\ items ~= item :: rest.
Proof.
  induction items as [|first items IH]; simpl; [easy|]. intros rest.
  destruct (test first) eqn:passes; [intros [= <-]; eauto|].
  destruct take_out as [others|]; [intros [= <-] | easy].
  destruct (IH _ eq_refl) as (item & ? & order). exists item. rewrite order. auto using perm_swap.
Qed.

Lemma same_multiset_spec {A} (same : A -> A -> bool) : (forall x y, same x y = true -> x = y) ->
  forall xs ys, same_multiset same xs ys = true -> xs ~= ys.
Proof.
  intros equal. induction xs as [|x xs IH]; intros ys; cbn [same_multiset]; [now destruct ys|].
  destruct take_out eqn:found; [|easy]. apply take_out_spec in found as (y & ->%equal & ->). auto.
Qed.

Lemma alike_spec x y : alike x y = true ->
  piles x ~= piles y /\ closed x = closed y /\ waiting x = waiting y.
Proof.
  unfold alike. rewrite !andb_true_iff. intros [[ps rs] ?%same_ints_eq]. repeat split; auto.
  - revert ps. apply same_multiset_spec. intros p q same.
    assert (State [] [p] [] [] = State [] [q] [] []); [apply same_state_eq | congruence].
    unfold same_state. simpl. now rewrite same.
  - revert rs. apply same_list_eq. intros [] [] []%andb_prop. f_equal; now apply eqb_correct.
Qed.

(* Every step makes this smaller, and no lift makes it larger. *)
Definition bulk (ps : list pile) : Z :=
  total (fun p => 1 + Z.of_nat (length (p_leaving p)) + 2 * Z.of_nat (length (p_below p))) ps.

Lemma bulk_nonneg ps : 0 <= bulk ps.
Proof. apply total_nonneg, Forall_forall. lia. Qed.

Section Sound.
Variable slots : option int.

Definition can_pay (ps : list pile) (rs : list (int * int)) (ws : list int) : Z -> Prop :=
  pays (option_map to_Z slots) (map open_of ps) (map receiver_of rs) (map to_Z ws).

#[global] Instance can_pay_permuted :
  Proper (@Permutation _ ==> @Permutation _ ==> @Permutation _ ==> eq ==> iff) can_pay.
Proof. intros ? ? ps ? ? rs ? ? ws k ? <-. unfold can_pay. now rewrite ps, rs, ws. Qed.

Lemma can_pay_add_receiver ps top free rs ws k :
  can_pay ps ((top, free) :: rs) ws k -> can_pay ps (add_receiver top free rs) ws k.
Proof.
  unfold add_receiver. destruct (free =? 0)%uint63 eqn:full; [|now rewrite insert_receiver_adds].
  apply eqb_correct in full as ->. apply Tolls.full_receiver.
Qed.

(* The position is lost, if its bulk is below the bound. *)
Definition lost_below (bound : Z) (x : state) (budget : int) : Prop :=
  bulk (piles x) < bound -> ~ can_pay (piles x) (closed x) (waiting x) (to_Z budget).

Lemma lift_pile_spec number leaving : forall count l m d ws p ws',
  lift_pile number leaving count l m d ws = (p, ws') ->
  bulk [p] <= bulk [Pile leaving count l m d] /\
  forall ps rs k, can_pay (Pile leaving count l m d :: ps) rs ws k -> can_pay (p :: ps) rs ws' k.
Proof.
  induction leaving as [|c rest IH]; cbn [lift_pile]; intros *; [now intros [= <- <-]|].
  destruct (_ <? _)%uint63; [intros [less wins]%IH | now intros [= <- <-]]. split.
  - unfold bulk in *. cbn [total p_leaving p_below length] in *. lia.
  - intros ps rs k win. apply wins. rewrite add_waiting_adds. now apply lifting.
Qed.

Lemma lift_piles_spec ns : forall ps ws ps' ws', lift_piles ns ps ws = (ps', ws') ->
  bulk ps' <= bulk ps /\
  forall others rs k, can_pay (ps ++ others) rs ws k -> can_pay (ps' ++ others) rs ws' k.
Proof.
  induction ns as [|n ns IH]; intros [|p ps] ws ps' ws'; cbn [lift_piles];
    try now intros [= <- <-].
  destruct lift_piles as [later some] eqn:rest. apply IH in rest as [less wins].
  assert (forall others rs k, can_pay (p :: ps ++ others) rs ws k ->
                              can_pay (p :: later ++ others) rs some k) as first.
  { intros *. rewrite !Permutation_middle. apply wins. }
  unfold bulk in *. destruct has_guest; [|intros [= <- <-]; split; [cbn [total]; lia | exact first]].
  destruct p, lift_pile eqn:own. apply lift_pile_spec in own as [smaller own]. intros [= <- <-].
  split; [unfold bulk in *; cbn [total Piles.p_leaving Piles.p_below] in *; lia|].
  intros * win. now apply own, first.
Qed.

Lemma lifted_lost bound x budget : lost_below bound (lifted x) budget -> lost_below bound x budget.
Proof.
  unfold lifted, lost_below. destruct lift_piles eqn:lift. cbn [piles closed waiting].
  apply lift_piles_spec in lift as [less wins]. specialize (wins []). rewrite !app_nil_r in wins.
  intros lost small win%wins. apply lost; [lia | exact win].
Qed.

Lemma is_listed_lost bound table x budget : all_known (lost_below bound) table ->
  is_listed table x budget = true -> lost_below bound x budget.
Proof.
  intros listed
    (y & more & (ps & rs & ws)%alike_spec & enough & lost)%(is_known_true _ _ _ _ _ listed).
  unfold lost_below, bulk in *. rewrite ps, rs, ws. intros small win.
  exact (lost small (pays_more _ _ _ _ _ win _ enough)).
Qed.

Lemma unscheduled_lost b ps rs ws budget : fine b ps rs ws -> to_Z budget <= limit ->
  exact_search b ps rs budget = Lost -> ~ can_pay ps rs ws (to_Z budget).
Proof.
  intros ok small none win%tolls_waived.
  exact (exact_search_lost _ _ _ _ _ (fine_searchable _ _ _ _ _ ok small)
           (fine_balance _ _ _ _ ok) none win).
Qed.

End Sound.

Lemma emptied_lost slots bound x budget :
  lost_below None bound (emptied x) budget -> lost_below slots bound x budget.
Proof. intros lost small win%loosening. exact (lost small win). Qed.

Lemma fine_emptied ps rs ws : forall b, fine b ps rs ws -> fine (emptied_balance ws b) ps rs [].
Proof.
  induction ws as [|w ws IH]; [easy|]. intros b [? ? ? balance]. apply IH. split; auto.
  apply (describes_ext _ _ _ (describes_sub w 1 _ _ balance)). intros g. rewrite to_Z_1.
  unfold Supply.excess, position_of. cbn [opens receivers buffer map at_least]. lia.
Qed.

(* All that the game's tables list is lost, if its bulk is below the bound. *)
Definition trusted (bound : Z) (g : game) : Prop :=
  all_known (lost_below None bound) (loosely g) /\
  forall free table, tolled g = Some (free, table) ->
    all_known (lost_below (Some free) bound) table.

Lemma is_covered_lost bound g x budget : trusted bound g ->
  is_covered g x budget = true -> lost_below (free_of g) bound x budget.
Proof.
  intros [loose strict] [known | known]%orb_prop.
  - apply (is_listed_lost _ _ _ _ _ loose), (emptied_lost (free_of g)) in known.
    destruct has_guests; auto using lifted_lost.
  - unfold free_of. destruct (tolled g) as [[free table]|]; [|discriminate].
    specialize (strict _ _ eq_refl). apply orb_prop in known as [[guests known]%andb_prop | known];
      apply (is_listed_lost _ _ _ _ _ strict) in known; [|exact known].
    rewrite guests in known. now apply lifted_lost.
Qed.

Theorem cut_lost bound g : trusted bound g -> forall ns ps rs ws b budget,
  fine b ps rs ws -> to_Z budget <= limit ->
  cut g (State ns ps rs ws) b budget = Accepted -> bulk ps < bound ->
  ~ can_pay (free_of g) ps rs ws (to_Z budget).
Proof.
  intros listed * ok small. unfold cut. cbn [piles closed]. destruct orb eqn:known.
  - intros _. apply orb_prop in known as [short | known].
    + intros _ win%tolls_waived.
      exact (short_of_supply_lost _ _ _ _ _ (fine_searchable _ _ _ _ _ ok small)
               (fine_balance _ _ _ _ ok) short win).
    + exact (is_covered_lost _ _ _ _ listed known).
  - pose proof (unscheduled_lost (free_of g) _ _ _ _ _ ok small) as lost.
    unfold exact_search in lost. destruct completed; [auto | discriminate ..].
Qed.
