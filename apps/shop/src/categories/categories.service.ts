import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import type { Choices, ChoicesProvider } from 'nestjs-hypermedia';
import { In, IsNull, Repository } from 'typeorm';
import { findById } from '../database/ids.js';
import { Category } from './category.entity.js';

/** Reads the category tree. */
@Injectable()
export class CategoriesService implements ChoicesProvider {
  constructor(@InjectRepository(Category) private readonly categories: Repository<Category>) {}

  find(id: string): Promise<Category | null> {
    return findById(this.categories, id);
  }

  roots(): Promise<Category[]> {
    return this.categories.find({ where: { parentId: IsNull() }, order: { id: 'ASC' } });
  }

  /** Loads the levels that will be embedded, and one more, which becomes links. */
  async loadChildren(parents: Category[], depth: number): Promise<void> {
    if (depth < 0 || parents.length === 0) return;
    const where = { parentId: In(parents.map((it) => it.id)) };
    const children = await this.categories.find({ where, order: { id: 'ASC' } });
    for (const parent of parents)
      parent.children = children.filter((it) => it.parentId === parent.id);
    await this.loadChildren(children, depth - 1);
  }

  async choices(): Promise<Choices> {
    const all = await this.categories.find({ order: { id: 'ASC' } });
    return all.map(({ id, name }) => ({ value: id, title: name }));
  }
}
