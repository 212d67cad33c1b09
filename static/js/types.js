// The messages of docs/api.md as the page sees them, after decoding, and the
// objects that views and features are given. Types only.

/** @typedef {number | boolean | string} Value */

/**
 * One setting, as the catalog declares it.
 * @typedef {object} Spec
 * @property {string} name
 * @property {string} label
 * @property {string} [symbol]
 * @property {string} help
 * @property {'int' | 'float' | 'bool' | 'choice'} kind
 * @property {Value} [default]
 * @property {number} min
 * @property {number} max
 * @property {[number, number]} [slider]
 * @property {boolean} [log]
 * @property {string[]} [choices]
 * @property {boolean} [advanced]
 * @property {boolean} [live]
 */

/** @typedef {{name: string, title: string, help: string, params: Spec[] | null}} ModelDescription */
/** @typedef {ModelDescription & {family: string, when: string, low_rank: boolean, particles: boolean}} FilterDescription */
/** @typedef {{name: string, title: string, help: string, group: string, about?: string, names?: Record<string, string>, experiment: Experiment}} Preset */

/**
 * @typedef {object} Catalog
 * @property {string} version
 * @property {string} default
 * @property {number} max_filters
 * @property {Preset[]} presets
 * @property {ModelDescription[]} models
 * @property {(ModelDescription & {experiment: Experiment})[]} programs Those that the server was started with.
 * @property {FilterDescription[]} filters
 * @property {Spec[]} settings
 */

/**
 * @typedef {object} ModelSpec
 * @property {string} name
 * @property {string} [program]
 * @property {Record<string, Value>} params
 * @property {Record<string, Value>} [filter_params]
 * @property {string[]} [variables]
 * @property {Record<string, string>} [drift]
 * @property {Record<string, string>} [noise]
 * @property {Record<string, string>} [next]
 * @property {Record<string, Record<string, string>>} [shared_noise]
 * @property {Record<string, string>} [let]
 * @property {string[]} [inputs]
 * @property {Record<string, [Formula | null, Formula | null]>} [bounds]
 * @property {Record<string, {mean: number, variance: number, noise?: number}>} [unknown]
 */

/**
 * @typedef {object} ObservationSpec
 * @property {string} mode
 * @property {number} every
 * @property {number} variance
 * @property {string} network
 * @property {number} [count]
 * @property {number[]} [indices]
 * @property {number} [speed]
 * @property {number} dropout
 * @property {[number, number][]} [gaps]
 * @property {string} [file]
 * @property {string} [data]
 * @property {string} [sheet]
 * @property {string | string[]} [time]
 * @property {Record<string, string>} [columns]
 * @property {Record<string, number>} [variances]
 * @property {string} [time_unit]
 * @property {string} [date_order]
 * @property {string} [decimal]
 * @property {string | string[]} [names_from]
 * @property {string} [values_from]
 * @property {string} [months]
 * @property {string[]} [missing]
 * @property {Record<string, SensorSpec>} [sensors]
 * @property {string[]} [order] Of the sensors, where their keys may not keep it.
 * @property {number[][]} [matrix]
 * @property {string} [measures]
 * @property {string} [variance_formula]
 * @property {string} [law]
 * @property {Formula} [dof]
 * @property {Formula} [dispersion]
 * @property {Formula} [log_variance]
 * @property {Formula} [period]
 * @property {number | number[][]} [correlation]
 */

/** @typedef {number | string} Formula */
/** @typedef {{measures?: string, variance?: Formula, law?: string, dof?: Formula, dispersion?: Formula, log_variance?: Formula, period?: Formula, at?: string}} SensorSpec */
/** @typedef {{name: string, law: string, math: Record<string, import('./own/listing.js').MathNode>}} TypesetSensor */
/** @typedef {{sensor: number, name: string, period?: number, positive?: boolean}} PlottedSensor */
/** @typedef {{formulas: TypesetSensor[], linear: boolean, direct: boolean, plane?: number[], settings: Spec[], plotted: PlottedSensor[], count: number}} SensorReport */

/** @typedef {{method: string, label?: string} & Record<string, any>} FilterSpec */
/** @typedef {{step: number, set?: Record<string, any>, kick?: number}} RunEvent */

/**
 * A resolved experiment.
 * @typedef {object} Experiment
 * @property {number} version
 * @property {string} [preset]
 * @property {ModelSpec} model
 * @property {string} integrator
 * @property {number} dt
 * @property {number} duration
 * @property {number} burn_in
 * @property {number} seed
 * @property {number} forecast
 * @property {number} compare_every
 * @property {boolean} endless
 * @property {number} pace
 * @property {{rank?: number, mean?: number[], variance?: number[]}} prior
 * @property {ObservationSpec} observations
 * @property {FilterSpec[]} filters
 * @property {FilterSpec | null} reference
 * @property {RunEvent[]} [events]
 */

/** @typedef {Experiment | Record<string, any>} Draft An experiment that may leave keys to their defaults. */

/**
 * @typedef {object} Layout
 * @property {'point' | 'ring' | 'line' | 'grid'} geometry
 * @property {number} size
 * @property {string[]} [names]
 * @property {string} [symbol]
 * @property {number} [side] The length of a grid's rows.
 * @property {number} [layers]
 * @property {string[]} [layer_names]
 * @property {boolean} [walled] A grid's opposite edges do not meet.
 * @property {{state?: string}} [units]
 * @property {number} [length]
 * @property {number} [estimated]
 */

/** @typedef {{label: string, method: string, low_rank: boolean, particles: boolean, reference: boolean, smooths?: boolean, inflates?: boolean, iterates?: boolean, densities?: boolean}} FilterInfo */
/** @typedef {{origin: number, unit_seconds: number}} Calendar */
/** @typedef {{step: number, t: number, text: string}} Mark */

/**
 * @typedef {object} Config
 * @property {number} epoch
 * @property {Experiment} experiment
 * @property {Experiment} current
 * @property {Layout} layout
 * @property {[number | null, number | null][]} [bounds] By variable, as far as the last that has any.
 * @property {boolean} has_truth
 * @property {number} start_time
 * @property {number | null} end_time
 * @property {Calendar | null} calendar
 * @property {number[]} true_params
 * @property {number[]} tracked
 * @property {number[]} focus
 * @property {FilterInfo[]} filters
 * @property {Record<string, string>} unsuitable
 * @property {Mark[]} marks
 * @property {SensorReport} sensors
 * @property {string[]} notes
 * @property {boolean} [same_table]
 */

/**
 * @typedef {object} Status
 * @property {'running' | 'paused' | 'seeking' | 'finished' | 'failed'} state
 * @property {string} [message]
 * @property {number} speed
 * @property {boolean} [slowed]
 * @property {number} [viewers]
 */

/** @typedef {Float32Array | Float64Array} Numbers */
/** @typedef {{step: number, t: number, index: ArrayLike<number> & Iterable<number>, value: Numbers, sd: Numbers, loci?: Locus[], likelihood?: Likelihood}} Observation */
/** @typedef {{sensor: number, variables: number[], origin: number[], shape: 'ray' | 'circle', extent: number, deviation: number}} Locus */
/** @typedef {{low: number, high: number, values: Numbers}} Likelihood */
/** @typedef {'rmse' | 'rmse_analysis' | 'rmse_smoothed' | 'spread' | 'crps' | 'mean_error' | 'cov_error' | 'innovation' | 'log_likelihood' | 'step_seconds' | 'model_runs'} ScoreName */
/** @typedef {{state: 'ok' | 'diverged' | 'collapsed' | 'failed', message?: string, advice?: string, warning?: string}} Health */
/** @typedef {{mean: Numbers, sd: Numbers, cloud?: Numbers, members?: Numbers, offspring?: Numbers}} Before */
/** @typedef {{costs: Numbers, t: Numbers, paths: Numbers, ends?: Numbers}} Descent */
/** @typedef {{variable: number, low: number, high: number, prior: Numbers, posterior: Numbers}} Densities */

/**
 * @typedef {object} FilterFrame
 * @property {Numbers} [mean] Absent once the filter has failed.
 * @property {Numbers} [sd]
 * @property {Numbers} [cloud]
 * @property {Numbers} [weights]
 * @property {Numbers} [covariance]
 * @property {Numbers} [members]
 * @property {number} [rank]
 * @property {Numbers} [basis]
 * @property {Before} [before]
 * @property {Descent} [descent]
 * @property {Densities[]} [densities]
 * @property {Partial<Record<ScoreName, number>>} scores
 * @property {Health} health
 */

/**
 * @typedef {object} Frame
 * @property {number} epoch
 * @property {number} step
 * @property {number} t
 * @property {number} reached
 * @property {'forecast' | 'observation' | 'analysis'} [phase]
 * @property {Numbers} [truth]
 * @property {ArrayLike<number> & Iterable<number>} [sensors]
 * @property {Observation} [observation]
 * @property {ArrayLike<number> & Iterable<number>} focus
 * @property {FilterFrame[]} filters
 * @property {number} [blend] Only in a pose that is still moving: how far it has come, from 0 to 1.
 */

/** @typedef {{correlation?: Numbers, eigenvalues?: Numbers, modes?: Numbers, rank_histogram?: Numbers, turn?: Turn}} FilterDetail */
/** @typedef {{step: number, degrees?: Numbers, gained?: Numbers}} Turn What the latest localised analysis added to the modes. */
/** @typedef {{epoch: number, step: number, t: number, variable: number, filters: FilterDetail[]}} Detail */

/**
 * @typedef {object} Rows
 * @property {Numbers} [step]
 * @property {Numbers} [t]
 * @property {Numbers} [values]
 * @property {boolean} [reset]
 * @property {string[]} [columns]
 * @property {number} [capacity]
 */

/** @typedef {{code?: string, path?: string, message: string}} Refusal */
/** @typedef {{paused?: boolean, speed?: number, sameEntry?: boolean}} StartOptions sameEntry leaves the browser's history to the caller. */
/** @typedef {{name: string, index: number}} LessonPlace */
/** @typedef {import('./table.js').Table} Table */
/** @typedef {import('./session.js').Session} Session */

/** @typedef {{draw(now: number): unknown, destroy(): void, snapshot(): HTMLCanvasElement, legend?(): import('./plots/swatch.js').KeyEntry[]}} View
 * draw returns true to ask for another frame at once. legend is for a view whose snapshot has no key of its own. */
/** @typedef {{id: string, title: string, help: string, create(host: HTMLElement, app: App): View}} StageView */

/**
 * @typedef {object} App
 * @property {Session} session
 * @property {Catalog} catalog
 * @property {() => Experiment} experiment A deep copy of the running experiment, with its events.
 * @property {(experiment: Draft, options?: StartOptions) => Promise<void>} start Rejects with a Refusal.
 * @property {(change: (experiment: Experiment) => void) => Promise<void>} edit Restarts a changed copy of the settings in force. Rejects with a Refusal.
 * @property {(changes: Record<string, unknown>) => Promise<void>} set Changes live settings by dotted path; a run that has not begun or has ended restarts with them. Rejects with a Refusal.
 * @property {(element: Element) => void} reveal Brings a part of the side panel into sight.
 * @property {(id: string) => void} showView
 * @property {string} chosenView
 * @property {(name: string) => void} openLesson
 * @property {() => LessonPlace | null} lessonPlace The step whose text is showing.
 * @property {(place: LessonPlace | null) => void} showLesson Shows a step's text, or none, and leaves the run alone.
 * @property {(filter: number, visible: boolean) => void} setVisible
 * @property {(filter: number) => boolean} isVisible
 * @property {(text: string, options?: {append?: boolean}) => void} toast
 * @property {(action: Promise<unknown>) => Promise<boolean>} attempt Shows the action's refusal as a toast, and says whether it succeeded.
 * @property {(name: string, blob: Blob) => void} download
 * @property {(name: 'lesson' | 'equations' | 'data' | 'studies' | 'header') => HTMLElement} slot
 * @property {(page: 'live' | 'studies') => void} showPage
 */

export {};
