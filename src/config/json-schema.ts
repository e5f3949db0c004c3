import { z } from 'zod';
import { unions } from '../common/fields.ts';
import { scenarioSchema } from './schema.ts';

type JsonSchema = z.core.JSONSchema.BaseSchema;

function convert(schema: z.ZodType): JsonSchema {
  const { $schema: _, ...converted } = z.toJSONSchema(schema, {
    target: 'draft-7',
    io: 'input',
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }): void {
      const members = unions.get(zodSchema);
      if (members) jsonSchema.anyOf = members.map(convert);
    },
  });
  return converted;
}

/** For editors, from the validator itself. It knows each key and its form; a run also checks the keys against one another. */
export function scenarioJsonSchema(): JsonSchema {
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Spindle scenario',
    ...convert(scenarioSchema().omit({ parts: true, script: true })),
  };
}
