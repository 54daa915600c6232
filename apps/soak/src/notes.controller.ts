import { Body, Controller, Get, Patch, Post, Query, Req, UseGuards } from '@nestjs/common';
import {
  Current,
  Links,
  Loader,
  Page,
  Resource,
  Transition,
  type TransitionContext,
} from 'nestjs-hypermedia';
import { Admins, Owners, type SignedRequest, type User } from './guards.js';
import { Note, NoteInput, NoteQuery } from './note.js';
import { pause } from './pause.js';
import { isEditor, notesOn } from './world.js';

async function editors(_note: unknown, context: TransitionContext<User>): Promise<boolean> {
  await pause();
  return isEditor(context.user.caller);
}

/** An API in which every step waits, and every way to hide a transition is used. */
@Resource(Note)
@Controller('notes')
export class NotesController {
  constructor(private readonly links: Links) {}

  @Loader()
  async load({ id }: { id: string }, { user }: TransitionContext<User>): Promise<Note | null> {
    await pause();
    return /^\d+$/.test(id) ? new Note(Number(id), user) : null;
  }

  @Get()
  @Transition()
  async list(@Query() { page }: NoteQuery, @Req() { user }: SignedRequest): Promise<Page<Note>> {
    await pause();
    const notes = notesOn(page).map((id) => new Note(id, user));
    return Page.of(notes, { page, size: notes.length, total: 1e9 });
  }

  @Post()
  @Transition({ allow: editors })
  create(@Body() { text }: NoteInput, @Req() { user }: SignedRequest): Note {
    return Object.assign(new Note(user.serial, user), { text });
  }

  @Get(':id')
  @Transition()
  async show(@Current() note: Note): Promise<Note> {
    await pause();
    return Object.assign(note, { permalink: this.links.self(note) });
  }

  @Patch(':id/revise')
  @UseGuards(Owners)
  @Transition()
  revise(@Current() note: Note, @Body() { text }: NoteInput): Note {
    return Object.assign(note, { text });
  }

  @Post(':id/publish')
  @Transition({ from: 'draft', to: 'live', allow: editors })
  publish(@Current() note: Note): Note {
    return Object.assign(note, { stage: 'live' });
  }

  @Post(':id/archive')
  @UseGuards(Admins)
  @Transition()
  archive(@Current() note: Note): Note {
    return note;
  }
}
