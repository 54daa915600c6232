import { IsEmail, Length } from 'class-validator';

/** What can be changed about a customer. */
export class CustomerDetails {
  @Length(1, 80) name!: string;
  @IsEmail() email!: string;
}
