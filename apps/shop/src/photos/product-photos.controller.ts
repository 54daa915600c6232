import { Body, Controller, Get, Post, UseGuards } from '@nestjs/common';
import { Current, Resource, Transition } from 'nestjs-hypermedia';
import { StaffOnly } from '../accounts/guards.js';
import { Product } from '../products/product.entity.js';
import { Photo } from './photo.entity.js';
import { NewInlinePhoto, NewPhoto, PhotoDetails } from './photo.inputs.js';
import { PhotosService } from './photos.service.js';

const returns = (): typeof Photo => Photo;

/** A product's photos, and three ways to add one. The product comes from its own controller's loader. */
@Resource(Product)
@Controller('products/:productId/photos')
export class ProductPhotosController {
  constructor(private readonly service: PhotosService) {}

  @Get()
  @Transition({ returns: () => [Photo] })
  photos(@Current() { id }: Product): Promise<Photo[]> {
    return this.service.list(id);
  }

  @Post()
  @UseGuards(StaffOnly)
  @Transition({ returns })
  addPhoto(@Current() { id }: Product, @Body() { caption, file }: NewPhoto): Promise<Photo> {
    return this.service.add(id, caption, file);
  }

  @Post('inline')
  @UseGuards(StaffOnly)
  @Transition({ returns, contentType: 'application/json' })
  addPhotoInline(
    @Current() { id }: Product,
    @Body() { caption, file }: NewInlinePhoto,
  ): Promise<Photo> {
    return this.service.add(id, caption, file);
  }

  /** The first of two steps: the new photo offers `upload`. */
  @Post('reservations')
  @UseGuards(StaffOnly)
  @Transition({ returns })
  reservePhoto(@Current() { id }: Product, @Body() { caption }: PhotoDetails): Promise<Photo> {
    return this.service.add(id, caption);
  }
}
