import { Builder } from '../../../../ir/builder.js';
import type { Class, Module, Procedure } from '../../../../ir/nodes.js';
import type { Unit } from '../../../../ir/program.js';
import { accessesOf } from '../../../../ir/analysis/accesses.js';
import { someNode } from '../../../../ir/walk.js';
import { BLANK } from '../model/kinds.js';
import type { Model } from '../model/model.js';
import type { ObjectClass } from '../model/objects.js';
import type { Slot } from '../model/slots.js';
import { Obstacle } from '../obstacles.js';
import { startOf, typeOf } from './coercions.js';
import { classNameOf, fieldNameOf } from './names.js';
import { type Setting, procedureOf, readable } from './procedures.js';
import { signatureOf } from './signatures.js';

/**
 * The plain modules of a model. What a variable can hold decides how the code is written, and writing the code shows what
 * it can hold. So it is written until nothing more is learnt.
 */
export function modulesOf(setting: Setting): () => Module[] {
  const { model } = setting;
  const { program } = model;
  for (const each of new Set(model.objects.ofFunction.values())) noteUnsetFields(each, model);
  let procedures = new Map<Unit, Procedure>();
  for (let known = -1; known !== (known = model.lessons);)
    procedures = new Map(program.units.map((unit) => [unit, procedureOf(unit, setting)]));

  function finished(unit: Unit): Procedure {
    const own = unit.definition && model.objects.ofFunction.get(unit.definition.name);
    const temporaries = model.resultsOf(unit).map(([name]) => name);
    const procedure = readable(procedures.get(unit) as Procedure, new Set(temporaries));
    return {
      ...procedure,
      owner: own && classNameOf(own.name),
      isExported: !unit.isMain && !own && isImported(unit, model),
    };
  }

  return () =>
    [...program.modules.values()].map((module) => {
      const [main, ...others] = program.unitsOf(module) as [Unit, ...Unit[]];
      const { path } = module.source;
      const classes = [...new Set(model.objects.ofFunction.values())].filter((each) => each.path === path);
      return {
        source: module.source,
        main: finished(main),
        procedures: others.map(finished),
        classes: classes.map((each) => classOf(each, new Builder(main.procedure.span), model)),
        isPlain: true,
        keepsLocals: true,
        isLibrary: signatureOf(main, model).isEmpty && !model.isRoot(main),
      };
    });
}

/** One that no page calls is exported too, so that it is not reported as unused. */
function isImported(unit: Unit, { program }: Model): boolean {
  const callers = program.callersOf(unit).filter(({ caller }) => caller !== unit);
  return callers.length === 0 || callers.some(({ caller }) => caller.module !== unit.module);
}

function classOf(own: ObjectClass, at: Builder, model: Model): Class {
  const fields = slotsOf(own, model).map((slot) => ({
    name: fieldNameOf(slot),
    type: typeOf(slot, classNameOf),
    value: startOf(at, slot),
  }));
  const members = [...fields.map(({ name }) => name), ...own.methods.keys()];
  if (new Set(members).size < members.length) throw new Obstacle('object', at);
  return { name: classNameOf(own.name), fields, isExported: true };
}

function slotsOf({ name }: ObjectClass, { variables }: Model): Slot[] {
  return variables.within(`class ${name} `).flatMap(([, { slots }]) => [...slots.values()]);
}

/** A field is blank at first, unless the constructor sets it before anything can read it. */
function noteUnsetFields(own: ObjectClass, model: Model): void {
  const set = new Set<string>();
  const constructor = model.program.definitionsOf(own.name).find(({ module }) => module.source.path === own.path);
  for (const node of constructor?.procedure.body ?? []) {
    if (node.kind === 'Declare' || node.kind === 'Alias') continue;
    if (node.kind !== 'SetVariable' || node.variable.kind !== 'Variable' || node.variable.key) break;
    if (
      someNode(
        [node.value],
        (each) =>
          each.kind === 'Dispatch' ||
          accessesOf(each).some(({ place }) => place?.kind !== 'Variable' || place.group === 'this'),
      )
    )
      break;
    if (node.variable.group === 'this') set.add(`class ${own.name} ${node.variable.name}:`);
  }
  for (const slot of slotsOf(own, model)) if (slot.shape === 'text' && !set.has(slot.id)) model.learn(slot, BLANK);
}
