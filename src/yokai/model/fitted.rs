//! The output of `kenning yokai fit --batches 240 --seed 1000003`.
//! `mod.rs` explains the rows and columns.

use super::Model;

pub(crate) static FITTED: Model = Model {
    // The columns are: strong, paper, fallible, own.
    events: [
        [
            [ // constant, seen
                [   2.22,   1.99,   1.63,   0.76], // the card is in the part, and lands beside it
                [   1.02,  -0.08,   0.88,   0.05], // the card is in the part, and lands beside two of its cards
                [  -1.01,  -0.50,  -0.47,  -0.33], // the card is in the part, and lands apart from the rest
                [  -1.12,  -1.82,  -0.80,  -0.13], // the card is in the part, and was beside it
                [  -0.67,  -0.21,  -0.46,  -0.46], // the card is not in the part, and lands beside it
                [   1.09,   0.32,   0.80,   0.55], // the fall in the part's cost by the move, from -1 to 1
                [  -0.06,   0.05,   0.11,  -0.17], // the move raises the part's cost
                [  -0.08,  -0.20,  -0.19,  -0.23], // the part's cost after the move, up to 3
                [  -0.47,  -0.20,  -0.25,  -0.16], // that cost is at least 1
                [  -0.16,  -0.06,  -0.02,  -0.03], // that cost is not 0, and the part has two cards or more
                [   0.12,  -0.12,   0.04,  -0.04], // the part has two cards or more
                [  -0.01,  -0.13,  -0.06,  -0.07], // the part has three cards or more
                [   1.22,   1.56,   1.14,   0.69], // the card is in the part, and is marked beside it
                [  -0.54,  -0.19,  -0.42,  -0.39], // the part's cost after the mark, up to 3, if the card is in it
                [   0.48,   0.11,   0.38,   0.12], // the fall in the part's cost by the mark, from -1 to 0
            ],
            [ // constant, anybody
                [   0.50,   0.85,   0.11,   0.20], // the card is in the part, and lands beside it
                [   0.11,  -0.45,   0.27,   0.09], // the card is in the part, and lands beside two of its cards
                [  -0.36,  -0.70,  -0.10,  -0.01], // the card is in the part, and lands apart from the rest
                [   0.03,  -0.44,  -0.02,  -0.02], // the card is in the part, and was beside it
                [  -0.04,  -0.28,  -0.04,  -0.22], // the card is not in the part, and lands beside it
                [   0.62,   0.01,   0.42,   0.19], // the fall in the part's cost by the move, from -1 to 1
                [   0.04,  -0.02,  -0.01,  -0.02], // the move raises the part's cost
                [   0.15,   0.10,   0.11,   0.03], // the part's cost after the move, up to 3
                [  -0.07,  -0.05,  -0.11,  -0.00], // that cost is at least 1
                [  -0.09,  -0.16,  -0.08,   0.12], // that cost is not 0, and the part has two cards or more
                [  -0.03,  -0.15,   0.02,  -0.08], // the part has two cards or more
                [  -0.04,  -0.11,  -0.06,  -0.01], // the part has three cards or more
                [   0.76,   1.82,   0.35,   0.20], // the card is in the part, and is marked beside it
                [  -0.08,  -0.05,  -0.06,  -0.02], // the part's cost after the mark, up to 3, if the card is in it
                [   1.09,   0.03,   0.11,   0.12], // the fall in the part's cost by the mark, from -1 to 0
            ],
            [ // constant, recent
                [   0.51,   0.44,   0.40,   0.53], // the card is in the part, and lands beside it
                [   0.36,  -0.28,   0.29,   0.01], // the card is in the part, and lands beside two of its cards
                [  -0.18,   0.04,   0.01,  -0.25], // the card is in the part, and lands apart from the rest
                [  -0.24,  -0.87,  -0.05,  -0.11], // the card is in the part, and was beside it
                [  -0.22,  -0.00,  -0.24,  -0.43], // the card is not in the part, and lands beside it
                [   0.11,  -0.36,   0.13,   0.27], // the fall in the part's cost by the move, from -1 to 1
                [  -0.19,  -0.15,   0.04,  -0.19], // the move raises the part's cost
                [   0.21,   0.11,   0.11,  -0.03], // the part's cost after the move, up to 3
                [  -0.08,   0.09,  -0.05,  -0.04], // that cost is at least 1
                [  -0.05,  -0.05,  -0.11,  -0.09], // that cost is not 0, and the part has two cards or more
                [  -0.01,  -0.08,  -0.00,   0.04], // the part has two cards or more
                [  -0.05,  -0.08,  -0.04,  -0.19], // the part has three cards or more
                [   0.24,   0.53,  -0.15,   0.33], // the card is in the part, and is marked beside it
                [  -0.26,   0.13,  -0.05,  -0.37], // the part's cost after the mark, up to 3, if the card is in it
                [   0.27,  -0.18,   0.05,   0.08], // the fall in the part's cost by the mark, from -1 to 0
            ],
        ],
        [
            [ // progress, seen
                [  -0.59,  -0.39,  -0.52,  -0.24], // the card is in the part, and lands beside it
                [   0.15,   0.08,   0.03,  -0.07], // the card is in the part, and lands beside two of its cards
                [  -0.14,   0.37,   0.05,   0.05], // the card is in the part, and lands apart from the rest
                [   0.11,   0.02,   0.02,  -0.02], // the card is in the part, and was beside it
                [   0.62,   0.34,   0.45,   0.28], // the card is not in the part, and lands beside it
                [  -0.17,  -0.11,  -0.18,  -0.20], // the fall in the part's cost by the move, from -1 to 1
                [   0.04,   0.16,   0.19,   0.02], // the move raises the part's cost
                [   0.29,   0.32,   0.28,   0.10], // the part's cost after the move, up to 3
                [   0.04,   0.03,   0.24,   0.14], // that cost is at least 1
                [  -0.03,   0.02,   0.08,   0.16], // that cost is not 0, and the part has two cards or more
                [   0.16,   0.18,   0.11,  -0.06], // the part has two cards or more
                [  -0.17,   0.04,  -0.14,   0.12], // the part has three cards or more
                [  -0.94,  -0.66,  -0.31,  -0.05], // the card is in the part, and is marked beside it
                [   0.71,   0.14,   0.15,   0.03], // the part's cost after the mark, up to 3, if the card is in it
                [   0.20,   0.15,   0.05,   0.03], // the fall in the part's cost by the mark, from -1 to 0
            ],
            [ // progress, anybody
                [  -0.13,   0.08,  -0.16,  -0.17], // the card is in the part, and lands beside it
                [   0.50,   0.10,   0.26,  -0.07], // the card is in the part, and lands beside two of its cards
                [  -0.28,  -0.26,  -0.03,  -0.12], // the card is in the part, and lands apart from the rest
                [  -0.43,  -0.15,   0.04,  -0.02], // the card is in the part, and was beside it
                [   0.13,  -0.02,   0.12,   0.27], // the card is not in the part, and lands beside it
                [   0.67,   0.02,   0.45,  -0.10], // the fall in the part's cost by the move, from -1 to 1
                [   0.05,   0.12,  -0.04,  -0.10], // the move raises the part's cost
                [   0.02,  -0.01,   0.03,   0.02], // the part's cost after the move, up to 3
                [  -0.09,   0.04,  -0.12,   0.08], // that cost is at least 1
                [  -0.08,  -0.14,  -0.17,  -0.08], // that cost is not 0, and the part has two cards or more
                [   0.06,  -0.08,   0.00,  -0.07], // the part has two cards or more
                [   0.06,  -0.05,  -0.23,  -0.15], // the part has three cards or more
                [  -0.23,  -0.61,  -0.12,  -0.01], // the card is in the part, and is marked beside it
                [  -0.25,  -0.01,  -0.02,  -0.13], // the part's cost after the mark, up to 3, if the card is in it
                [   0.48,   0.03,   0.04,  -0.01], // the fall in the part's cost by the mark, from -1 to 0
            ],
            [ // progress, recent
                [  -0.55,  -0.10,  -0.22,  -0.21], // the card is in the part, and lands beside it
                [  -0.23,   0.23,  -0.26,  -0.06], // the card is in the part, and lands beside two of its cards
                [  -0.23,  -0.08,  -0.25,   0.03], // the card is in the part, and lands apart from the rest
                [   0.25,   0.37,  -0.10,  -0.02], // the card is in the part, and was beside it
                [   0.61,   0.05,   0.33,   0.25], // the card is not in the part, and lands beside it
                [  -0.37,   0.18,  -0.05,  -0.15], // the fall in the part's cost by the move, from -1 to 1
                [  -0.12,  -0.02,   0.13,  -0.00], // the move raises the part's cost
                [   0.08,   0.08,   0.07,   0.04], // the part's cost after the move, up to 3
                [  -0.02,  -0.26,  -0.02,   0.03], // that cost is at least 1
                [   0.10,  -0.06,   0.03,   0.14], // that cost is not 0, and the part has two cards or more
                [   0.08,   0.16,   0.06,   0.03], // the part has two cards or more
                [  -0.15,   0.08,  -0.02,   0.03], // the part has three cards or more
                [  -0.70,  -0.56,  -0.31,  -0.06], // the card is in the part, and is marked beside it
                [   0.50,  -0.03,   0.03,   0.03], // the part's cost after the mark, up to 3, if the card is in it
                [   0.23,   0.15,   0.08,   0.01], // the fall in the part's cost by the mark, from -1 to 0
            ],
        ],
        [
            [ // aimless, seen
                [   0.00,   0.00,   0.00,   0.00], // the card is in the part, and lands beside it
                [   0.00,   0.00,   0.00,   0.00], // the card is in the part, and lands beside two of its cards
                [   0.08,   0.52,  -0.03,  -0.12], // the card is in the part, and lands apart from the rest
                [  -0.29,  -0.13,   0.02,  -0.02], // the card is in the part, and was beside it
                [   0.60,   0.22,   0.46,  -0.02], // the card is not in the part, and lands beside it
                [  -0.21,   0.00,  -0.13,  -0.05], // the fall in the part's cost by the move, from -1 to 1
                [   0.16,  -0.03,  -0.13,  -0.06], // the move raises the part's cost
                [  -0.38,  -0.10,  -0.09,  -0.22], // the part's cost after the move, up to 3
                [  -0.29,   0.03,   0.17,  -0.17], // that cost is at least 1
                [  -0.75,  -0.23,  -0.17,  -0.35], // that cost is not 0, and the part has two cards or more
                [  -0.64,  -0.30,  -0.22,  -0.41], // the part has two cards or more
                [  -0.46,   0.01,  -0.21,  -0.04], // the part has three cards or more
                [  -0.64,  -0.35,  -0.51,  -0.02], // the card is in the part, and is marked beside it
                [   0.13,   0.16,   0.20,  -0.12], // the part's cost after the mark, up to 3, if the card is in it
                [   0.34,  -0.14,  -0.09,   0.02], // the fall in the part's cost by the mark, from -1 to 0
            ],
            [ // aimless, anybody
                [  -0.06,   0.24,   0.04,  -0.07], // the card is in the part, and lands beside it
                [   0.28,   0.05,   0.14,   0.00], // the card is in the part, and lands beside two of its cards
                [  -0.06,   0.06,  -0.12,   0.16], // the card is in the part, and lands apart from the rest
                [  -0.32,   0.02,  -0.20,   0.05], // the card is in the part, and was beside it
                [   0.14,  -0.18,  -0.01,   0.04], // the card is not in the part, and lands beside it
                [  -0.02,   0.03,  -0.04,  -0.07], // the fall in the part's cost by the move, from -1 to 1
                [   0.06,   0.21,   0.12,   0.07], // the move raises the part's cost
                [  -0.06,   0.09,   0.06,  -0.08], // the part's cost after the move, up to 3
                [  -0.11,   0.00,   0.02,  -0.05], // that cost is at least 1
                [  -0.03,  -0.06,  -0.21,  -0.08], // that cost is not 0, and the part has two cards or more
                [  -0.10,  -0.09,  -0.02,   0.02], // the part has two cards or more
                [  -0.11,  -0.05,   0.02,  -0.02], // the part has three cards or more
                [  -0.00,   0.33,  -0.12,  -0.15], // the card is in the part, and is marked beside it
                [  -0.08,  -0.17,   0.04,  -0.04], // the part's cost after the mark, up to 3, if the card is in it
                [   0.74,  -0.01,  -0.11,   0.02], // the fall in the part's cost by the mark, from -1 to 0
            ],
            [ // aimless, recent
                [   0.00,   0.00,   0.00,   0.00], // the card is in the part, and lands beside it
                [   0.00,   0.00,   0.00,   0.00], // the card is in the part, and lands beside two of its cards
                [   0.14,   0.51,  -0.09,  -0.12], // the card is in the part, and lands apart from the rest
                [  -0.30,  -0.06,   0.00,  -0.02], // the card is in the part, and was beside it
                [   0.55,   0.21,   0.50,  -0.02], // the card is not in the part, and lands beside it
                [  -0.14,   0.04,  -0.24,  -0.06], // the fall in the part's cost by the move, from -1 to 1
                [  -0.03,  -0.04,  -0.08,  -0.06], // the move raises the part's cost
                [  -0.38,  -0.11,  -0.18,  -0.19], // the part's cost after the move, up to 3
                [  -0.27,  -0.01,   0.06,  -0.13], // that cost is at least 1
                [  -0.56,  -0.09,  -0.11,  -0.32], // that cost is not 0, and the part has two cards or more
                [  -0.47,  -0.17,  -0.29,  -0.39], // the part has two cards or more
                [  -0.33,  -0.08,  -0.13,  -0.07], // the part has three cards or more
                [  -0.65,  -0.24,  -0.53,  -0.02], // the card is in the part, and is marked beside it
                [   0.02,   0.06,   0.14,  -0.15], // the part's cost after the mark, up to 3, if the card is in it
                [   0.25,  -0.13,  -0.06,   0.02], // the fall in the part's cost by the mark, from -1 to 0
            ],
        ],
        [
            [ // aimless progress, seen
                [   0.00,   0.00,   0.00,   0.00], // the card is in the part, and lands beside it
                [   0.00,   0.00,   0.00,   0.00], // the card is in the part, and lands beside two of its cards
                [  -0.06,  -0.15,  -0.03,   0.03], // the card is in the part, and lands apart from the rest
                [   0.11,   0.16,   0.03,   0.00], // the card is in the part, and was beside it
                [  -0.32,  -0.05,  -0.25,   0.02], // the card is not in the part, and lands beside it
                [   0.20,  -0.04,   0.21,   0.05], // the fall in the part's cost by the move, from -1 to 1
                [   0.62,  -0.12,   0.23,   0.01], // the move raises the part's cost
                [   0.28,   0.35,   0.14,   0.15], // the part's cost after the move, up to 3
                [   0.04,  -0.04,  -0.07,   0.06], // that cost is at least 1
                [   0.30,  -0.07,  -0.03,   0.14], // that cost is not 0, and the part has two cards or more
                [   0.50,   0.06,   0.19,   0.26], // the part has two cards or more
                [   0.53,   0.05,   0.03,   0.04], // the part has three cards or more
                [   0.13,  -0.21,   0.39,   0.00], // the card is in the part, and is marked beside it
                [   0.02,  -0.12,  -0.20,   0.01], // the part's cost after the mark, up to 3, if the card is in it
                [   0.06,   0.08,   0.05,   0.00], // the fall in the part's cost by the mark, from -1 to 0
            ],
            [ // aimless progress, anybody
                [   0.19,   0.06,   0.32,  -0.00], // the card is in the part, and lands beside it
                [   0.22,   0.02,   0.01,   0.00], // the card is in the part, and lands beside two of its cards
                [  -0.21,  -0.28,  -0.16,  -0.16], // the card is in the part, and lands apart from the rest
                [  -0.60,   0.03,  -0.00,   0.00], // the card is in the part, and was beside it
                [  -0.14,  -0.03,  -0.29,   0.03], // the card is not in the part, and lands beside it
                [   0.18,   0.08,   0.22,   0.07], // the fall in the part's cost by the move, from -1 to 1
                [   0.16,  -0.12,   0.04,  -0.12], // the move raises the part's cost
                [  -0.05,  -0.08,   0.01,   0.08], // the part's cost after the move, up to 3
                [  -0.14,   0.01,  -0.01,   0.10], // that cost is at least 1
                [  -0.09,  -0.06,  -0.03,  -0.02], // that cost is not 0, and the part has two cards or more
                [   0.01,  -0.05,   0.01,  -0.06], // the part has two cards or more
                [   0.08,  -0.13,  -0.17,  -0.07], // the part has three cards or more
                [   0.13,  -0.25,   0.16,   0.00], // the card is in the part, and is marked beside it
                [   0.05,   0.01,  -0.14,  -0.06], // the part's cost after the mark, up to 3, if the card is in it
                [   0.07,   0.01,   0.04,  -0.00], // the fall in the part's cost by the mark, from -1 to 0
            ],
            [ // aimless progress, recent
                [   0.00,   0.00,   0.00,   0.00], // the card is in the part, and lands beside it
                [   0.00,   0.00,   0.00,   0.00], // the card is in the part, and lands beside two of its cards
                [  -0.05,  -0.13,  -0.06,   0.03], // the card is in the part, and lands apart from the rest
                [   0.05,   0.20,   0.04,   0.00], // the card is in the part, and was beside it
                [  -0.38,  -0.00,  -0.22,   0.02], // the card is not in the part, and lands beside it
                [   0.23,   0.02,   0.11,   0.05], // the fall in the part's cost by the move, from -1 to 1
                [   0.38,  -0.10,   0.24,   0.01], // the move raises the part's cost
                [   0.28,   0.35,   0.07,   0.16], // the part's cost after the move, up to 3
                [   0.04,  -0.04,  -0.14,   0.07], // that cost is at least 1
                [   0.46,   0.05,   0.00,   0.15], // that cost is not 0, and the part has two cards or more
                [   0.60,   0.08,   0.10,   0.27], // the part has two cards or more
                [   0.64,   0.09,   0.25,   0.02], // the part has three cards or more
                [   0.13,  -0.08,   0.37,   0.00], // the card is in the part, and is marked beside it
                [  -0.08,  -0.17,  -0.26,   0.00], // the part's cost after the mark, up to 3, if the card is in it
                [  -0.00,   0.05,   0.05,   0.00], // the fall in the part's cost by the mark, from -1 to 0
            ],
        ],
    ],
    habits: [
        [  -5.58,  -2.02,  -2.27,   0.00], // looks at a card that it has seen
        [   2.20,   1.31,   1.82,   0.00], // moves a card that it has seen
        [   3.97,   1.92,   2.11,   0.00], // marks a card that it has seen
        [   9.52,   9.46,   3.33,   0.00], // marks truly, having seen the card
        [   6.35,   4.80,   0.75,   0.00], // marks truly, not having seen it
        [   2.41,   4.55,   1.34,   0.00], // marks truly when the empty pile forces a mark
    ],
    // The columns are: constant, progress, paper.
    look: [
        [  21.04,  13.57,  -0.83], // entropy
        [  -3.83,   2.19,  -6.50], // entropy_squared
        [  -1.70,  -0.03,   0.65], // entropy_times_neighbours
        [  -3.58,  -1.37,   6.54], // entropy_if_cut_card
        [   1.34,  -1.05,   8.20], // entropy_if_stray
        [  78.15,  23.01,  61.02], // value_of_information
        [   9.54,   2.16,   3.27], // seen_by_nobody
        [ -11.05,  -1.33,  -0.26], // seen_by_me
    ],
    moves: [
        [ -26.49,  -0.29,  11.52], // distance
        [ -78.50, -12.23, -66.04], // soft_distance
        [ -12.66,  10.71,   0.84], // distance_of_seen
        [  14.87,   5.53,  -1.49], // won
        [  57.22,  47.93,  -1.89], // won_in_one
        [  90.48,  77.55,  -2.97], // won_in_two
        [ -25.81, -13.21,  10.82], // stray_cut_cards
        [  13.78,  23.05,  34.22], // joins
        [  -0.64,   0.29,  21.60], // true_signal
        [   0.47,  -1.41,  -4.84], // false_signal
        [  10.21,   8.27,  -6.99], // information
        [  -0.61,   0.32,   2.25], // seen_by_me
        [  -2.97,   0.37,   4.12], // seen_by_partner
        [  -0.05,  -0.39,  -5.63], // moved_last
    ],
    hint: [
        [  -0.87,  -3.15,   9.14], // reveal
        [  22.01,   3.28,  -4.01], // early_reveal
        [ -65.22,  -5.14,  -2.78], // false_mark
        [-137.65, -84.21,  -1.40], // distance
        [ -31.89,  -0.84, -70.58], // soft_distance
        [  41.47,  30.03,  -0.65], // won_in_one
        [  73.74,  11.37,  29.58], // won_in_two
        [  12.38,   2.21,  -5.79], // beside_its_colour
        [  13.32,   1.50, -19.61], // information
        [   0.17,  -0.77,  20.00], // names_a_colour
        [  -4.49,   0.22, -18.11], // unseen_by_me
    ],
};
