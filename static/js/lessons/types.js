// The answer of api/lessons. Types only.

/** @typedef {import('../types.js').Experiment} Experiment */
/** @typedef {{kind: 'plain' | 'strong' | 'emphasis' | 'code' | 'math', text: string}} Span */
/** @typedef {{kind: 'paragraph' | 'item' | 'equation', spans: Span[]}} Block */

/**
 * @typedef {object} Show
 * @property {string} [view]
 * @property {string[]} [options]
 * @property {string} [plot]
 * @property {string} [scale]
 * @property {string} [span]
 * @property {string} [shade]
 * @property {string} [panel]
 * @property {number} speed
 * @property {'start' | 'forecast' | 'observation' | 'analysis'} [pause]
 */

/**
 * @typedef {object} Step
 * @property {string} title
 * @property {Block[]} text
 * @property {Block[]} [try]
 * @property {Experiment} experiment
 * @property {{label: string, experiment: Experiment}[]} [buttons]
 * @property {Show} show
 */

/** @typedef {{name: string, title: string, summary: string, steps: Step[]}} Lesson */
/** @typedef {{own: Lesson[], built_in: Lesson[], faults: {file: string, message: string}[]}} Library */

export {};
