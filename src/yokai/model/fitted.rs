//! The output of `kenning yokai fit --batches 192 --seed 1000003`.
//! `mod.rs` explains the rows and columns.

use super::Model;

pub(crate) static FITTED: Model = Model {
    // The columns are: strong, paper, fallible, own.
    events: [
        [
            [ // constant, seen
                [   2.29,   1.97,   1.80,   1.01], // the card is in the part, and lands beside it
                [   0.88,  -0.11,   0.72,   0.21], // the card is in the part, and lands beside two of its cards
                [  -1.00,  -0.62,  -0.57,  -0.34], // the card is in the part, and lands apart from the rest
                [  -1.15,  -1.89,  -0.80,  -0.38], // the card is in the part, and was beside it
                [  -0.64,  -0.20,  -0.42,  -0.62], // the card is not in the part, and lands beside it
                [   1.03,   0.34,   0.84,   0.69], // the fall in the part's cost by the move, from -1 to 1
                [   0.06,  -0.03,   0.26,  -0.11], // the move raises the part's cost
                [  -0.06,  -0.22,  -0.25,  -0.32], // the part's cost after the move, up to 3
                [  -0.45,  -0.22,  -0.27,  -0.27], // that cost is at least 1
                [  -0.17,  -0.01,   0.01,  -0.03], // that cost is not 0, and the part has two cards or more
                [   0.06,  -0.16,   0.02,  -0.05], // the part has two cards or more
                [  -0.04,  -0.13,  -0.04,  -0.08], // the part has three cards or more
                [   1.36,   1.67,   1.09,   0.64], // the card is in the part, and is marked beside it
                [  -0.58,  -0.10,  -0.36,  -0.41], // the part's cost after the mark, up to 3, if the card is in it
                [   0.54,   0.17,   0.22,   0.01], // the fall in the part's cost by the mark, from -1 to 0
            ],
            [ // constant, anybody
                [   0.51,   0.70,   0.18,   0.17], // the card is in the part, and lands beside it
                [   0.17,  -0.37,   0.21,  -0.09], // the card is in the part, and lands beside two of its cards
                [  -0.32,  -0.57,  -0.11,  -0.04], // the card is in the part, and lands apart from the rest
                [  -0.06,  -0.44,  -0.02,   0.01], // the card is in the part, and was beside it
                [  -0.10,  -0.25,  -0.04,  -0.04], // the card is not in the part, and lands beside it
                [   0.58,  -0.08,   0.27,  -0.00], // the fall in the part's cost by the move, from -1 to 1
                [  -0.05,   0.09,   0.06,  -0.20], // the move raises the part's cost
                [   0.12,   0.09,   0.08,   0.01], // the part's cost after the move, up to 3
                [  -0.10,   0.00,  -0.08,   0.04], // that cost is at least 1
                [  -0.12,  -0.08,  -0.14,  -0.03], // that cost is not 0, and the part has two cards or more
                [  -0.06,   0.02,   0.01,  -0.06], // the part has two cards or more
                [  -0.03,  -0.06,  -0.08,  -0.05], // the part has three cards or more
                [   0.74,   1.56,   0.27,   0.16], // the card is in the part, and is marked beside it
                [  -0.08,  -0.10,   0.02,  -0.11], // the part's cost after the mark, up to 3, if the card is in it
                [   0.86,   0.08,   0.06,   0.15], // the fall in the part's cost by the mark, from -1 to 0
            ],
            [ // constant, recent
                [   0.46,   0.23,   0.30,   0.47], // the card is in the part, and lands beside it
                [   0.39,  -0.35,   0.33,   0.17], // the card is in the part, and lands beside two of its cards
                [  -0.10,   0.18,  -0.01,  -0.21], // the card is in the part, and lands apart from the rest
                [  -0.17,  -0.75,   0.00,  -0.16], // the card is in the part, and was beside it
                [  -0.21,   0.09,  -0.22,  -0.56], // the card is not in the part, and lands beside it
                [   0.06,  -0.35,   0.02,   0.39], // the fall in the part's cost by the move, from -1 to 1
                [   0.10,  -0.17,   0.13,  -0.14], // the move raises the part's cost
                [   0.27,   0.12,   0.06,   0.03], // the part's cost after the move, up to 3
                [  -0.10,   0.12,  -0.03,   0.09], // that cost is at least 1
                [  -0.05,  -0.03,  -0.13,  -0.11], // that cost is not 0, and the part has two cards or more
                [  -0.05,  -0.10,   0.03,  -0.07], // the part has two cards or more
                [  -0.06,  -0.11,  -0.07,  -0.03], // the part has three cards or more
                [   0.11,   0.42,  -0.16,   0.24], // the card is in the part, and is marked beside it
                [  -0.23,   0.17,   0.07,  -0.21], // the part's cost after the mark, up to 3, if the card is in it
                [   0.31,  -0.15,  -0.25,   0.00], // the fall in the part's cost by the mark, from -1 to 0
            ],
        ],
        [
            [ // progress, seen
                [  -0.52,  -0.29,  -0.50,  -0.28], // the card is in the part, and lands beside it
                [   0.15,  -0.09,   0.07,   0.00], // the card is in the part, and lands beside two of its cards
                [  -0.01,   0.20,  -0.00,   0.08], // the card is in the part, and lands apart from the rest
                [  -0.13,  -0.15,   0.12,   0.07], // the card is in the part, and was beside it
                [   0.61,   0.28,   0.38,   0.25], // the card is not in the part, and lands beside it
                [  -0.08,  -0.17,  -0.07,  -0.20], // the fall in the part's cost by the move, from -1 to 1
                [  -0.05,   0.03,   0.23,  -0.05], // the move raises the part's cost
                [   0.26,   0.30,   0.29,   0.21], // the part's cost after the move, up to 3
                [   0.12,   0.01,   0.19,   0.05], // that cost is at least 1
                [  -0.06,  -0.04,   0.10,   0.21], // that cost is not 0, and the part has two cards or more
                [   0.17,   0.17,   0.11,   0.01], // the part has two cards or more
                [  -0.27,   0.05,  -0.15,  -0.02], // the part has three cards or more
                [  -0.86,  -0.59,  -0.23,  -0.09], // the card is in the part, and is marked beside it
                [   0.57,   0.13,   0.18,   0.07], // the part's cost after the mark, up to 3, if the card is in it
                [   0.04,   0.04,   0.15,   0.02], // the fall in the part's cost by the mark, from -1 to 0
            ],
            [ // progress, anybody
                [  -0.07,   0.05,  -0.02,  -0.13], // the card is in the part, and lands beside it
                [   0.55,   0.04,   0.17,   0.19], // the card is in the part, and lands beside two of its cards
                [  -0.25,  -0.18,  -0.06,  -0.02], // the card is in the part, and lands apart from the rest
                [  -0.37,  -0.20,  -0.14,  -0.03], // the card is in the part, and was beside it
                [   0.01,  -0.06,   0.07,   0.03], // the card is not in the part, and lands beside it
                [   0.58,   0.07,   0.35,   0.12], // the fall in the part's cost by the move, from -1 to 1
                [  -0.08,   0.03,   0.09,  -0.07], // the move raises the part's cost
                [  -0.01,  -0.09,   0.07,   0.02], // the part's cost after the move, up to 3
                [  -0.09,  -0.05,  -0.10,  -0.04], // that cost is at least 1
                [  -0.10,  -0.16,  -0.08,   0.08], // that cost is not 0, and the part has two cards or more
                [   0.02,  -0.10,  -0.00,   0.02], // the part has two cards or more
                [   0.01,  -0.15,  -0.10,  -0.05], // the part has three cards or more
                [  -0.25,  -0.52,   0.00,  -0.06], // the card is in the part, and is marked beside it
                [  -0.13,   0.00,   0.05,   0.03], // the part's cost after the mark, up to 3, if the card is in it
                [   0.46,   0.15,   0.24,  -0.03], // the fall in the part's cost by the mark, from -1 to 0
            ],
            [ // progress, recent
                [  -0.49,  -0.01,  -0.37,  -0.20], // the card is in the part, and lands beside it
                [  -0.16,   0.13,  -0.01,   0.00], // the card is in the part, and lands beside two of its cards
                [  -0.07,  -0.08,  -0.14,   0.06], // the card is in the part, and lands apart from the rest
                [   0.02,   0.33,   0.06,   0.06], // the card is in the part, and was beside it
                [   0.61,  -0.09,   0.25,   0.19], // the card is not in the part, and lands beside it
                [  -0.15,   0.22,  -0.12,  -0.20], // the fall in the part's cost by the move, from -1 to 1
                [  -0.01,  -0.09,   0.20,  -0.01], // the move raises the part's cost
                [   0.13,   0.08,   0.18,   0.17], // the part's cost after the move, up to 3
                [   0.05,  -0.19,  -0.05,  -0.01], // that cost is at least 1
                [   0.17,  -0.12,   0.04,   0.13], // that cost is not 0, and the part has two cards or more
                [   0.01,   0.21,   0.12,  -0.03], // the part has two cards or more
                [  -0.12,   0.14,  -0.12,   0.02], // the part has three cards or more
                [  -0.83,  -0.57,  -0.18,  -0.09], // the card is in the part, and is marked beside it
                [   0.49,   0.00,   0.12,   0.08], // the part's cost after the mark, up to 3, if the card is in it
                [   0.04,   0.07,   0.12,   0.03], // the fall in the part's cost by the mark, from -1 to 0
            ],
        ],
        [
            [ // aimless, seen
                [   0.00,   0.00,   0.00,   0.00], // the card is in the part, and lands beside it
                [   0.00,   0.00,   0.00,   0.00], // the card is in the part, and lands beside two of its cards
                [   0.14,   0.45,  -0.10,  -0.09], // the card is in the part, and lands apart from the rest
                [  -0.32,  -0.12,  -0.12,  -0.10], // the card is in the part, and was beside it
                [   0.78,   0.27,   0.61,  -0.01], // the card is not in the part, and lands beside it
                [  -0.34,  -0.07,  -0.04,   0.09], // the fall in the part's cost by the move, from -1 to 1
                [  -0.08,  -0.02,  -0.19,  -0.08], // the move raises the part's cost
                [  -0.44,  -0.12,   0.03,  -0.16], // the part's cost after the move, up to 3
                [  -0.42,   0.05,   0.13,  -0.11], // that cost is at least 1
                [  -0.56,  -0.19,  -0.15,  -0.26], // that cost is not 0, and the part has two cards or more
                [  -0.53,  -0.31,  -0.20,  -0.25], // the part has two cards or more
                [  -0.30,   0.03,  -0.12,   0.01], // the part has three cards or more
                [  -0.62,  -0.31,  -0.62,  -0.05], // the card is in the part, and is marked beside it
                [   0.14,   0.13,   0.08,  -0.04], // the part's cost after the mark, up to 3, if the card is in it
                [   0.18,   0.04,  -0.03,   0.03], // the fall in the part's cost by the mark, from -1 to 0
            ],
            [ // aimless, anybody
                [  -0.03,   0.22,   0.15,  -0.07], // the card is in the part, and lands beside it
                [   0.09,  -0.20,   0.02,   0.05], // the card is in the part, and lands beside two of its cards
                [  -0.03,   0.06,  -0.14,   0.06], // the card is in the part, and lands apart from the rest
                [  -0.33,  -0.17,  -0.01,  -0.02], // the card is in the part, and was beside it
                [   0.11,  -0.11,   0.03,   0.00], // the card is not in the part, and lands beside it
                [  -0.02,   0.24,   0.05,  -0.08], // the fall in the part's cost by the move, from -1 to 1
                [   0.04,   0.23,  -0.00,   0.04], // the move raises the part's cost
                [  -0.07,  -0.02,   0.01,  -0.08], // the part's cost after the move, up to 3
                [  -0.06,  -0.08,   0.02,   0.00], // that cost is at least 1
                [  -0.02,  -0.02,  -0.15,  -0.10], // that cost is not 0, and the part has two cards or more
                [  -0.06,  -0.09,  -0.06,   0.02], // the part has two cards or more
                [  -0.03,   0.03,  -0.02,  -0.04], // the part has three cards or more
                [   0.18,   0.37,  -0.17,  -0.10], // the card is in the part, and is marked beside it
                [  -0.16,  -0.21,   0.00,  -0.08], // the part's cost after the mark, up to 3, if the card is in it
                [   0.64,   0.13,  -0.02,   0.03], // the fall in the part's cost by the mark, from -1 to 0
            ],
            [ // aimless, recent
                [   0.00,   0.00,   0.00,   0.00], // the card is in the part, and lands beside it
                [   0.00,   0.00,   0.00,   0.00], // the card is in the part, and lands beside two of its cards
                [   0.15,   0.44,  -0.22,  -0.05], // the card is in the part, and lands apart from the rest
                [  -0.30,  -0.18,  -0.29,  -0.03], // the card is in the part, and was beside it
                [   0.69,   0.26,   0.61,   0.00], // the card is not in the part, and lands beside it
                [  -0.28,   0.01,   0.09,   0.13], // the fall in the part's cost by the move, from -1 to 1
                [  -0.25,  -0.08,  -0.31,  -0.07], // the move raises the part's cost
                [  -0.43,  -0.15,  -0.12,  -0.17], // the part's cost after the move, up to 3
                [  -0.38,  -0.03,  -0.02,  -0.15], // that cost is at least 1
                [  -0.50,  -0.09,  -0.16,  -0.24], // that cost is not 0, and the part has two cards or more
                [  -0.47,  -0.13,  -0.21,  -0.16], // the part has two cards or more
                [  -0.24,   0.01,  -0.05,   0.02], // the part has three cards or more
                [  -0.63,  -0.29,  -0.60,  -0.05], // the card is in the part, and is marked beside it
                [   0.15,   0.06,   0.09,  -0.02], // the part's cost after the mark, up to 3, if the card is in it
                [   0.21,   0.09,  -0.06,   0.03], // the fall in the part's cost by the mark, from -1 to 0
            ],
        ],
        [
            [ // aimless progress, seen
                [   0.00,   0.00,   0.00,   0.00], // the card is in the part, and lands beside it
                [   0.00,   0.00,   0.00,   0.00], // the card is in the part, and lands beside two of its cards
                [  -0.03,  -0.07,   0.05,   0.05], // the card is in the part, and lands apart from the rest
                [   0.10,   0.23,   0.19,  -0.01], // the card is in the part, and was beside it
                [  -0.19,   0.08,  -0.12,  -0.01], // the card is not in the part, and lands beside it
                [  -0.05,  -0.03,  -0.00,   0.03], // the fall in the part's cost by the move, from -1 to 1
                [   0.65,  -0.06,   0.36,   0.02], // the move raises the part's cost
                [   0.26,   0.35,   0.13,   0.13], // the part's cost after the move, up to 3
                [   0.12,   0.06,  -0.03,   0.06], // that cost is at least 1
                [   0.37,   0.01,  -0.04,   0.17], // that cost is not 0, and the part has two cards or more
                [   0.37,   0.07,   0.20,   0.14], // the part has two cards or more
                [   0.23,   0.08,   0.11,   0.01], // the part has three cards or more
                [   0.03,  -0.17,   0.27,   0.01], // the card is in the part, and is marked beside it
                [   0.05,  -0.01,  -0.09,   0.02], // the part's cost after the mark, up to 3, if the card is in it
                [  -0.03,   0.08,   0.17,   0.00], // the fall in the part's cost by the mark, from -1 to 0
            ],
            [ // aimless progress, anybody
                [   0.22,   0.10,   0.28,   0.07], // the card is in the part, and lands beside it
                [   0.57,  -0.05,   0.07,   0.01], // the card is in the part, and lands beside two of its cards
                [  -0.20,  -0.31,  -0.11,  -0.10], // the card is in the part, and lands apart from the rest
                [  -0.33,   0.08,   0.03,  -0.03], // the card is in the part, and was beside it
                [  -0.17,  -0.04,  -0.20,  -0.08], // the card is not in the part, and lands beside it
                [   0.18,   0.08,   0.20,   0.06], // the fall in the part's cost by the move, from -1 to 1
                [   0.10,  -0.20,   0.08,  -0.07], // the move raises the part's cost
                [  -0.03,  -0.08,   0.08,  -0.01], // the part's cost after the move, up to 3
                [  -0.09,   0.09,  -0.08,  -0.10], // that cost is at least 1
                [  -0.06,  -0.06,  -0.00,   0.07], // that cost is not 0, and the part has two cards or more
                [  -0.03,  -0.05,   0.06,   0.01], // the part has two cards or more
                [  -0.00,  -0.16,  -0.04,   0.04], // the part has three cards or more
                [   0.08,  -0.09,   0.13,   0.04], // the card is in the part, and is marked beside it
                [   0.07,   0.03,  -0.06,   0.03], // the part's cost after the mark, up to 3, if the card is in it
                [   0.08,   0.08,   0.18,  -0.01], // the fall in the part's cost by the mark, from -1 to 0
            ],
            [ // aimless progress, recent
                [   0.00,   0.00,   0.00,   0.00], // the card is in the part, and lands beside it
                [   0.00,   0.00,   0.00,   0.00], // the card is in the part, and lands beside two of its cards
                [  -0.03,  -0.06,  -0.01,   0.07], // the card is in the part, and lands apart from the rest
                [   0.10,   0.08,   0.10,   0.00], // the card is in the part, and was beside it
                [  -0.21,   0.11,  -0.17,  -0.00], // the card is not in the part, and lands beside it
                [  -0.00,   0.07,   0.11,   0.04], // the fall in the part's cost by the move, from -1 to 1
                [   0.42,  -0.15,   0.29,   0.02], // the move raises the part's cost
                [   0.26,   0.29,   0.01,   0.11], // the part's cost after the move, up to 3
                [   0.17,  -0.08,  -0.23,   0.03], // that cost is at least 1
                [   0.37,   0.07,  -0.02,   0.17], // that cost is not 0, and the part has two cards or more
                [   0.38,   0.17,   0.20,   0.18], // the part has two cards or more
                [   0.40,   0.11,   0.14,   0.02], // the part has three cards or more
                [   0.07,  -0.14,   0.30,   0.01], // the card is in the part, and is marked beside it
                [   0.02,   0.01,  -0.11,   0.02], // the part's cost after the mark, up to 3, if the card is in it
                [   0.00,   0.12,   0.10,  -0.00], // the fall in the part's cost by the mark, from -1 to 0
            ],
        ],
    ],
    habits: [
        [  -7.13,  -2.02,  -2.35,   0.00], // looks at a card that it has seen
        [   0.70,  -0.03,   0.54,   0.00], // looks at a card with at most two neighbours
        [  -2.13,  -0.26,  -1.79,   0.00], // looks, for the first time, at a card that another has seen
        [   2.26,   1.30,   1.86,   0.00], // moves a card that it has seen
        [   1.63,   1.99,   1.51,   0.00], // puts such a card beside another that it has seen
        [   3.80,   1.95,   2.10,   0.00], // marks a card that it has seen
        [   9.12,   9.07,   3.45,   0.00], // marks truly, having seen the card
        [   6.26,   4.74,   0.67,   0.00], // marks truly, not having seen it
        [   2.95,   4.68,   1.28,   0.00], // marks truly when the empty pile forces a mark
    ],
    // The columns are: constant, progress, paper.
    look: [
        [  18.65,  16.93,  14.17], // entropy
        [  -4.44,   0.21,  -4.97], // entropy_squared
        [  -1.40,   0.03,  -0.35], // entropy_times_neighbours
        [  -1.88,  -1.92,   0.10], // entropy_if_cut_card
        [   2.28,  -2.64,   3.28], // entropy_if_stray
        [  72.78,  21.87,  63.33], // value_of_information
        [   9.85,  -0.32,  -1.93], // seen_by_nobody
        [ -11.00,  -1.29,  -0.47], // seen_by_me
    ],
    moves: [
        [ -16.43,   4.95,  12.78], // distance
        [ -86.59,  -1.33, -60.30], // soft_distance
        [ -13.32,  10.99,  -1.18], // distance_of_seen
        [  11.92,  -5.98,  -0.69], // won
        [  67.03,  51.92,  -1.22], // won_in_one
        [  92.36,  75.21,  -0.40], // won_in_two
        [ -23.32, -16.47,  -3.43], // stray_cut_cards
        [  16.17,  23.90,  22.34], // joins
        [   0.24,  -0.31,  10.88], // true_signal
        [  -0.96,   0.92,  -3.73], // false_signal
        [   9.91,   8.20,  -9.35], // information
        [  -0.98,   0.20,   4.51], // seen_by_me
        [  -3.27,  -0.11,   0.33], // seen_by_partner
        [  -0.23,   0.29,   1.41], // moved_last
    ],
    hint: [
        [   2.15,   0.37,   9.14], // reveal
        [  22.18,   0.58, -19.17], // early_reveal
        [ -61.67,  -4.04,   0.60], // false_mark
        [-116.58, -83.09,  -5.77], // distance
        [ -19.54,  -0.97, -79.99], // soft_distance
        [  42.36,  28.77,   0.00], // won_in_one
        [  80.24,  18.95,  30.09], // won_in_two
        [  13.22,  -0.58,   2.90], // beside_its_colour
        [  10.55,   2.77,  -9.03], // information
        [   1.69,  -1.61,   5.23], // names_a_colour
        [  -3.09,   0.21, -24.95], // unseen_by_me
    ],
};
