import { ConflictException, Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import type { Upload } from 'nestjs-hypermedia';
import { IsNull, Repository } from 'typeorm';
import { findById } from '../database/ids.js';
import { Photo } from './photo.entity.js';

const columnsOf = (file: Upload | undefined): Pick<Photo, 'mediaType' | 'base64'> => ({
  mediaType: file?.mimetype ?? null,
  base64: file?.buffer.toString('base64') ?? null,
});

/** Reads and writes photos. */
@Injectable()
export class PhotosService {
  constructor(@InjectRepository(Photo) private readonly photos: Repository<Photo>) {}

  find(id: string): Promise<Photo | null> {
    return findById(this.photos, id);
  }

  list(productId: number): Promise<Photo[]> {
    return this.photos.find({ where: { productId }, order: { id: 'ASC' } });
  }

  add(productId: number, caption: string, file?: Upload): Promise<Photo> {
    const photo = this.photos.create({ productId, caption, ...columnsOf(file) });
    return this.photos.save(photo, { transaction: false });
  }

  /** Of racing uploads, the first stays. */
  async store(photo: Photo, file: Upload): Promise<Photo> {
    const { affected } = await this.photos.update(
      { id: photo.id, mediaType: IsNull() },
      columnsOf(file),
    );
    if (affected !== 1) throw new ConflictException('The photo has just been uploaded.');
    return this.photos.merge(photo, { mediaType: file.mimetype });
  }

  async bytesOf({ id }: Photo): Promise<Buffer> {
    const row = await this.photos.findOne({ where: { id }, select: { id: true, base64: true } });
    return Buffer.from(row?.base64 ?? '', 'base64');
  }
}
