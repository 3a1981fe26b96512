// What a seat sends, as `student/pages/wire.py` makes it. A message has only the parts that are new.

/**
 * @typedef {object} Frame
 * @property {Colors} colors
 * @property {Welcome} welcome
 * @property {Card | null} card
 * @property {number} cardNumber Tells this card from every other.
 * @property {{text: string, isError: boolean, action: string} | null} notice
 * @property {{question: string, text: string, isNumber: boolean, choices: string[]} | null} typing
 * @property {Offer[]} offers
 * @property {{lanes: string[], signal: string | null, isPlus: boolean, comparison: string} | null} road
 *   The cars now, as in a row, and the entrance's signal.
 * @property {Control[]} controls
 * @property {Record<string, number[]>} stops The values of each free control's slider.
 * @property {string} model
 * @property {{time: string, pace: string, standstill: string}} clock
 * @property {Diagram} diagram
 * @property {Rows} rows
 * @property {{roads: number, hasRegimes: boolean, hasPath: boolean} | null} legend Cars have 0 roads.
 * @property {{lanes: Densities[], threshold: number | null, fails: boolean}} profile
 * @property {Trace} trace
 * @property {PhaseMap | FlowMap | null} map
 * @property {Regions | null} regions
 * @property {{label: string, color: string, heading: string, reason: string}} summary
 * @property {Readings} readings
 * @property {string} followed
 * @property {string} hold Why the teacher holds the class, if so.
 * @property {number} teacher Counts what the teacher has done.
 * @property {number} done The serial of the last act that was taken.
 * @property {string} opens A dialog that a key has asked for.
 */

/**
 * @typedef {Record<"background" | "road" | "text" | "muted" | "faint" | "accent" | "error"
 *   | "area", string> & {isLight: boolean, lines: string[], rows: number[][]}} Colors
 *   `rows` has the road, four kinds of car, the followed one, a shock's path, and the densities.
 */

/**
 * @typedef {object} Welcome
 * @property {[string, string][]} picture
 * @property {[string, string][]} words
 * @property {[string, string][]} keys
 * @property {string[]} namedKeys Those that the seat takes, besides any character.
 * @property {[string, string]} nudgeKeys
 * @property {[number, string, string][]} lessons Each one's index, title and summary.
 */

/**
 * @typedef {Record<"title" | "text" | "verdict" | "explanation" | "status", string>
 *   & {choices: string[], chosen: number | null}} Card
 * @typedef {{action: string, name: string, isOn: boolean | null, key: string}} Offer
 * @typedef {Record<"name" | "symbol" | "words" | "text", string>
 *   & {value: number, isFree: boolean, isChosen: boolean}} Control
 * @typedef {{name: string, glyph: string, color: string, distance: number, begin: number | null}} Mark
 */

/**
 * @typedef {object} Diagram So many sites as `count` are in view, from the index `first`.
 * @property {number} length
 * @property {number} first
 * @property {number} count
 * @property {boolean} hasRegimes
 * @property {boolean} isHidden
 * @property {boolean} isRing
 * @property {{title: string, figures: string, marks: Mark[]}[]} lanes
 * @property {Record<string, number>} handles The site of each control that a finger may move.
 */

/**
 * @typedef {object} Rows New ones, up to the number `end`. If it `begins`, all earlier ones go.
 * @property {boolean} begins
 * @property {number} end
 * @property {string[][]} lanes For each stripe of a row, a hexadecimal index into the colours.
 * @property {number[]} times
 * @property {string} rates A + or a - for each.
 * @property {Record<number, string>} changes
 */

/**
 * @typedef {Record<"measured" | "meanField" | "exact", number[] | null>} Densities In thousandths.
 * @typedef {{label: string, color: number, isDashed: boolean, x0: number, x1: number, y: number[]}} Curve
 * @typedef {{begin: number, end: number, curves: Curve[], threshold: number | null, isSwinging: boolean}} Trace
 * @typedef {{kind: "phases", across: string, x: number, y: number}} PhaseMap
 * @typedef {{kind: "flow", curve: [number[], number[]] | null, points: [number, number, string][],
 *   peak: number, level: number | null, symbol: string}} FlowMap
 * @typedef {{colors: string[], labels: [string, number, number][], rows: [number, number][][]}} Regions
 * @typedef {Record<"heading" | "beside" | "scope", string>
 *   & {lines: Record<"label" | "measured" | "beside", string>[]}} Readings
 * @typedef {(action: string, values?: {control?: string, x?: number, y?: number, text?: string}) => void} Act
 */

export {};
