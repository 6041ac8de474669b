import type { Finding } from '../finding.js';
import { type Situation, UNKNOWN_SITUATION, outcomesOf } from '../includes.js';
import type { Block, Include, Module } from '../nodes.js';
import { mapBodies, mapParts } from '../walk.js';

export interface Linked {
  readonly module: Module;
  readonly findings: readonly Finding[];
  /** The paths of the files that the module is known to include. */
  readonly includes: ReadonlySet<string>;
  /** Whether it also has an include that could reach any file. */
  readonly isOpen: boolean;
}

/** Binds each include whose file is certain, and reports those that cannot work. */
export function linkIncludes(input: Module, mainSituation: Situation): Linked {
  const findings: Finding[] = [];
  const includes = new Set<string>();
  let isOpen = false;

  function link(node: Include, situation: Situation): Include {
    const outcomes = outcomesOf(node, situation);
    isOpen ||= !outcomes;
    if (!outcomes) return node;
    const { targets, problems, canFail } = outcomes;
    for (const { path } of targets) includes.add(path);
    // A path that works from one of the file's origins is probably meant for that one.
    const outcome = targets[0] ?? problems[0];
    const remark = outcome && node.rule.review(outcome);
    if (remark) findings.push({ ...remark, span: node.span });
    const [target] = targets;
    if (!target || targets.length > 1 || problems.length > 0 || !node.rule.enter) return node;
    return { ...node, link: { target, canFail }, onFailure: canFail ? node.onFailure : [] };
  }

  function linkBlock(block: Block, situation: Situation): Block {
    return block.map((node) =>
      mapParts(node.kind === 'Include' ? link(node, situation) : node, (inner) => linkBlock(inner, situation)),
    );
  }

  const module = mapBodies(input, (body, isMain) => linkBlock(body, isMain ? mainSituation : UNKNOWN_SITUATION));
  return { module, findings, includes, isOpen };
}
