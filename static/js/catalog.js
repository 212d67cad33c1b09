/** @import {Catalog, ModelDescription, ModelSpec} from './types.js' */

/**
 * What a built-in model or a program says of itself. Typed equations say nothing.
 * @param {Catalog} catalog
 * @param {ModelSpec} model
 * @returns {ModelDescription | undefined}
 */
export function describeModel(catalog, model) {
  if (model.program) return catalog.programs.find(({ name }) => name === model.program);
  return catalog.models.find(({ name }) => name === model.name);
}
