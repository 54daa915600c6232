import { useState } from 'react';
import type { Bag } from '../../client/src/document.js';
import type { Field } from '../../client/src/index.js';
import { textOf, toSend } from './values.js';

interface Edit {
  readonly value: unknown;
  /** The field's value when the user began. */
  readonly before: unknown;
}

/** What the user has typed. It lies over the form, so the other fields follow the server. */
export interface Draft {
  readonly isEmpty: boolean;
  readonly valueOf: (field: Field) => unknown;
  readonly change: (field: Field, value: unknown) => void;
  readonly clear: () => void;
  /** The values to send. The client adds those that the form needs besides. */
  readonly input: () => Bag;
  /** The edited fields that someone else has since given another value. */
  readonly crossed: readonly Field[];
}

/** The edits to some fields. */
export function useDraft(fields: readonly Field[]): Draft {
  const [edits, setEdits] = useState<ReadonlyMap<string, Edit>>(new Map());
  const valueOf = (field: Field): unknown => (edits.get(field.name) ?? field).value;
  return {
    isEmpty: edits.size === 0,
    valueOf,
    change: ({ name, value: now }, value) =>
      setEdits((all) =>
        new Map(all).set(name, { value, before: all.has(name) ? all.get(name)?.before : now }),
      ),
    clear: () => setEdits(new Map()),
    input() {
      const sent = fields.filter((it) => edits.has(it.name) || it.value === undefined);
      const entries = sent.map((it) => [it.name, toSend(it, valueOf(it), it.value)] as const);
      return Object.fromEntries(entries.filter(([, it]) => it !== undefined));
    },
    crossed: fields.filter(({ name, value }) => {
      const edit = edits.get(name);
      return edit && ![edit.before, edit.value].map(textOf).includes(textOf(value));
    }),
  };
}
