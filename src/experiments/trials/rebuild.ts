import { isSection } from '../../common/fields.ts';
import { refuser } from '../../config/source.ts';
import { changed, type Draft } from './recipe.ts';

/** The scenario with the demand that its answer hold during a rebuild, if that is wanted. */
export function withRebuild(draft: Draft, isWanted = false): Draft {
  if (!isWanted) return draft;
  const { content } = draft.source;
  if (!(isSection(content) && isSection(content['array'])))
    throw refuser(draft.source)([], 'there is no array to rebuild. Add one, as in "array: { level: raid6 }"');
  return changed(draft, { 'array.rebuild.mustHold': true }, '--during-rebuild');
}
