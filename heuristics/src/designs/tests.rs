use super::*;

/// Asserts that each round of `design` seats everyone and that no pair meets twice. Returns the
/// number of rounds.
fn length(shape: Shape, design: &Design) -> usize {
    let people = shape.people();
    let mut met = vec![false; people * people];
    for round in design {
        let mut seated = round.clone();
        seated.sort_unstable();
        assert!(seated.into_iter().eq(0..people), "{shape:?}");
        for group in round.chunks(shape.size) {
            for (a, b) in group.iter().flat_map(|a| group.iter().map(move |b| (a, b))) {
                let has_met = std::mem::replace(&mut met[a * people + b], true);
                assert!(a == b || !has_met, "{shape:?}");
            }
        }
    }
    design.len()
}

#[test]
fn every_construction_is_a_design_and_a_longer_one_begins_with_it() {
    for (groups, size) in (1..=26).flat_map(|it| (2..=8).map(move |size| (it, size))) {
        let shape = Shape { groups, size };
        let whole = construct(shape, usize::MAX);
        assert!((1..=shape.most_rounds()).contains(&length(shape, &whole)));
        assert!(whole.starts_with(&construct(shape, 3)));
        assert!(length(shape, &transversal(shape, usize::MAX)) > 0);
    }
}

#[test]
fn everyone_meets_everyone_where_a_classical_construction_applies() {
    let round_robins = [(1, 2), (5, 2), (50, 2)];
    let kirkman_systems = [5, 7, 9, 13, 15, 17, 21, 25, 31, 33].map(|groups| (groups, 3));
    let moore_designs = [7, 10, 13, 19, 22].map(|groups| (groups, 4));
    let affine_spaces = [(4, 4), (16, 4), (8, 8), (9, 9), (25, 5)];
    let shapes = [
        &round_robins[..],
        &kirkman_systems,
        &moore_designs,
        &affine_spaces,
    ];
    for &(groups, size) in shapes.into_iter().flatten() {
        let shape = Shape { groups, size };
        let rounds = length(shape, &construct(shape, usize::MAX));
        assert_eq!(rounds * (size - 1), shape.people() - 1, "{shape:?}");
    }
}

#[test]
fn in_a_transversal_design_each_group_has_one_of_each_level() {
    let shape = Shape { groups: 8, size: 5 };
    let design = transversal(shape, usize::MAX);
    assert_eq!(length(shape, &design), 8);
    for group in design.concat().chunks(5) {
        assert!(group.iter().map(|person| person / 8).eq(0..5));
    }
}

#[test]
fn the_search_finds_designs_that_no_formula_here_gives() {
    for (groups, size, rounds) in [(6, 3, 8), (11, 3, 16), (6, 4, 7), (9, 4, 11), (10, 6, 7)] {
        let shape = Shape { groups, size };
        let known = construct(shape, rounds).len();
        assert!(known < rounds);
        let (mut search, mut rng) = (Search::new(shape, known, rounds), Rng::new(1, 0));
        let found = (0..2_000).filter_map(|_| search.attempt(&mut rng, |_| true));
        let longest = found.map(|design| length(shape, &design)).max();
        assert!(longest >= Some(rounds), "{shape:?}");
    }
}

#[test]
fn annealing_finds_a_design_with_an_abelian_symmetry() {
    let (shape, mut rng) = (Shape { groups: 8, size: 4 }, Rng::new(1, 0));
    let mut search = Abelian::new(shape, 9);
    let design = (0..300).find_map(|_| search.attempt(&mut rng, |_| true));
    assert!(length(shape, &design.unwrap()) >= 9);
}
